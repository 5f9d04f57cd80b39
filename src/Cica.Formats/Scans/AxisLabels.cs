using System.Globalization;

namespace Cica.Formats;

/// <summary>What the names along an axis reveal about it.</summary>
internal enum LabelKind
{
    /// <summary>There are no names.</summary>
    None,

    /// <summary>What R, pandas and MATLAB write for no names: 0, 1, 2 or V1, V2, V3.</summary>
    Index,

    /// <summary>t1, t2, t3; dates and seconds; or anything under the heading "time".</summary>
    Time,

    /// <summary>Other numbers, or some word with a running number, which could be variables or time.</summary>
    Numbered,

    /// <summary>The names of things.</summary>
    Named,
}

/// <summary>The names along one axis of a matrix.</summary>
internal sealed record AxisLabels(LabelKind Kind, string[]? Names)
{
    private static readonly string[] IndexWords = ["", "v", "x", "var", "col", "column", "row"];

    /// <summary>Words in the names of atlases' regions.</summary>
    private static readonly string[] RegionWords =
        "l r lh rh left right ctx roi region parcel networks cortex gyrus frontal temporal parietal occipital".Split(
            ' '
        );

    public static AxisLabels None { get; } = new(LabelKind.None, null);

    /// <summary>What the names are: the corner cell of a table, or the name of an R dimension.</summary>
    public string Heading { get; init; } = "";

    /// <summary>The names as numbers, if all are.</summary>
    public double[]? Numbers => Names is null ? null : AsNumbers(Names);

    /// <summary>Whether the names are those of brain regions or electrodes, rather than of anything else.</summary>
    public bool LookLikePlaces =>
        Kind == LabelKind.Named
        && (Headings.RoleOf(Heading) == Role.Place || 2 * Names!.Count(IsPlace) > Names!.Length);

    public static AxisLabels From(string[]? names, string heading = "") =>
        names is null ? None : new(Classify(names, heading), names) { Heading = heading };

    public RegionSpace ToSpace(int length) => Names is null || Kind == LabelKind.Index ? new(length) : new(Names);

    public static double[]? AsNumbers(string[] names)
    {
        var numbers = new double[names.Length];
        for (int i = 0; i < names.Length; i++)
        {
            if (!double.TryParse(names[i].Replace(',', '.'), CultureInfo.InvariantCulture, out numbers[i]))
            {
                return null;
            }
        }

        return numbers;
    }

    private static LabelKind Classify(string[] names, string heading)
    {
        var role = Headings.RoleOf(heading);
        if (role == Role.Time || Array.TrueForAll(names, IsDateOrTime))
        {
            return LabelKind.Time;
        }

        string prefix = Word(names[0]);
        bool oneWord = Array.TrueForAll(names, name => Word(name) == prefix && Number(name) >= 0);
        var wordRole = prefix == "" ? Role.Variable : Headings.RoleOf(prefix);
        if (oneWord && wordRole == Role.Time)
        {
            return LabelKind.Time;
        }

        if (wordRole == Role.Place || role == Role.Place)
        {
            return LabelKind.Named;
        }

        bool running = oneWord && names.Index().All(name => Number(name.Item) == Number(names[0]) + name.Index);
        if (running && Number(names[0]) <= 1)
        {
            string word = prefix.TrimEnd('_', '-', '.', ' ').ToLowerInvariant();
            return IndexWords.Contains(word) ? LabelKind.Index : LabelKind.Numbered;
        }

        if (AsNumbers(names) is not { } numbers)
        {
            return LabelKind.Named;
        }

        // No atlas has fractions or negative or repeated numbers for labels, nor counts from 0 in strides.
        bool noLabels =
            !Sequences.AreWhole(numbers)
            || numbers[0] < 0
            || !Sequences.AreDistinct(numbers)
            || (numbers[0] == 0 && numbers.Max() > numbers.Length);
        return noLabels && Sequences.Tick(numbers) ? LabelKind.Time : LabelKind.Numbered;
    }

    private static string Word(string name) => name.AsSpan().TrimEnd("0123456789").ToString();

    private static int Number(string name) =>
        int.TryParse(name.AsSpan(Word(name).Length), out int number) ? number : -1;

    private static bool IsDateOrTime(string name) =>
        name is [>= '0' and <= '9', ..]
        && (name.Contains(':', StringComparison.Ordinal) || name.Count(c => c is '-' or '/') == 2)
        && name.All(c => char.IsAsciiDigit(c) || "-/:.TZ +".Contains(c, StringComparison.Ordinal));

    private static bool IsPlace(string name)
    {
        string letters = string.Concat(name.ToLowerInvariant().Select(c => char.IsLetter(c) ? c : ' '));
        return letters.Split(' ').Any(RegionWords.Contains) || Scalp.PlaceOf(name) is not null;
    }
}
