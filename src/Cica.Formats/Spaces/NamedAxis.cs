using System.Globalization;

namespace Cica.Formats;

/// <summary>What the labels along an axis are.</summary>
internal enum AxisKind
{
    /// <summary>The names of things, in no order.</summary>
    Names,

    /// <summary>Years, or other evenly spaced numbers.</summary>
    Numbers,

    Dates,
}

/// <summary>The labels along one axis of a table, understood as dates, numbers or names.</summary>
internal sealed class NamedAxis
{
    private const int FirstYear = 1500;
    private const int LastYear = 2200;

    /// <summary>Only forms that begin with the year, since 03/04/2020 is two different days.</summary>
    private static readonly string[] DateForms =
    [
        "yyyy-M-d",
        "yyyy/M/d",
        "yyyy.M.d",
        "'X'yyyy.M.d",
        "yyyy-MM",
        "yyyyMMdd",
        "yyyy-MM-dd HH:mm",
        "yyyy-MM-dd'T'HH:mm",
        "yyyy-MM-dd HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK",
    ];

    public required AxisKind Kind { get; init; }

    /// <summary>The table's own heading, or else a word for what the labels are.</summary>
    public required string Title { get; init; }

    /// <summary>As the file has them.</summary>
    public required IReadOnlyList<string> Labels { get; init; }

    /// <summary>The labels as a chart places them: dates are in the ISO form.</summary>
    public required IReadOnlyList<string> Places { get; init; }

    /// <summary>Whether a line may join the values along it.</summary>
    public bool IsOrdered => Kind != AxisKind.Names;

    /// <summary>Null if there are no labels, or if they only count time points, as t1, t2, t3 do.</summary>
    /// <param name="labels">The labels.</param>
    /// <param name="heading">What the table calls them, if anything.</param>
    /// <param name="noun">What to call them otherwise.</param>
    public static NamedAxis? Of(IReadOnlyList<string>? labels, string? heading, string noun)
    {
        if (labels is null || labels.Count == 0)
        {
            return null;
        }

        if (DatesOf(labels) is { } dates)
        {
            return Make(AxisKind.Dates, "Date", dates);
        }

        double[] numbers = [.. labels.Select(NumberOf)];
        bool even = IsEvenlySpaced(numbers);
        if (even && numbers.All(number => double.IsInteger(number) && number is >= FirstYear and <= LastYear))
        {
            return Make(AxisKind.Numbers, "Year", labels);
        }

        if (OnlyCounts(labels, heading, numbers))
        {
            return null;
        }

        return Make(even ? AxisKind.Numbers : AxisKind.Names, noun, labels);

        NamedAxis Make(AxisKind kind, string word, IReadOnlyList<string> places) =>
            new()
            {
                Kind = kind,
                Title = string.IsNullOrWhiteSpace(heading) ? word : heading,
                Labels = labels,
                Places = places,
            };
    }

    /// <summary>The axis of a table's variables. Voxels, vertices and the regions of an atlas have none.</summary>
    public static NamedAxis? Of(VariableSpace space, string? heading) =>
        space is RegionSpace { IsNamed: true, Parcellation: null } ? Of(space.Names, heading, "Variable") : null;

    private static bool OnlyCounts(IReadOnlyList<string> labels, string? heading, double[] numbers)
    {
        // The index of a table whose first volumes were dropped begins anywhere.
        if (numbers.All(double.IsFinite))
        {
            bool running =
                string.IsNullOrWhiteSpace(heading) && numbers.Index().All(at => at.Item == numbers[0] + at.Index);
            return running || AxisLabels.From([.. labels], heading ?? "").Kind is LabelKind.Time or LabelKind.Index;
        }

        // A date such as 03/04/2020 is time too, but is worth keeping as a name.
        return !char.IsAsciiDigit(labels[0].FirstOrDefault())
            && AxisLabels.From([.. labels]).Kind is LabelKind.Time or LabelKind.Index;
    }

    private static string[]? DatesOf(IReadOnlyList<string> labels)
    {
        var dates = new DateTime[labels.Count];
        for (int i = 0; i < dates.Length; i++)
        {
            const DateTimeStyles Styles = DateTimeStyles.AdjustToUniversal | DateTimeStyles.AllowWhiteSpaces;
            if (
                !DateTime.TryParseExact(labels[i], DateForms, CultureInfo.InvariantCulture, Styles, out dates[i])
                || dates[i].Year is < FirstYear or > LastYear
            )
            {
                return null;
            }
        }

        string form = dates.All(date => date.TimeOfDay == TimeSpan.Zero) ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.fff";
        bool inOrder = dates.SequenceEqual(dates.Order()) || dates.SequenceEqual(dates.OrderDescending());
        return inOrder ? Array.ConvertAll(dates, date => date.ToString(form, CultureInfo.InvariantCulture)) : null;
    }

    private static double NumberOf(string label) =>
        double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : double.NaN;

    // An atlas's labels rise too, but in jumps, and no line should join them.
    private static bool IsEvenlySpaced(double[] numbers)
    {
        double[] steps = [.. numbers.Zip(numbers.Skip(1), (before, after) => after - before)];
        return steps.Length >= 2 && steps.All(step => Math.Abs(step - steps[0]) < 0.01 * Math.Abs(steps[0]));
    }
}
