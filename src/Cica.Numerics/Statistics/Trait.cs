using System.Text.RegularExpressions;

namespace Cica.Numerics;

/// <summary>Something that is known of each subject: a category, such as a site, or a number, such as an age.</summary>
internal sealed partial class Trait
{
    private Trait(string name, string?[]? categories, double[]? numbers)
    {
        Name = name;
        Categories = categories;
        Numbers = numbers;
    }

    public string Name { get; }

    /// <summary>Each subject's category, or null where it is missing. The whole is null for a trait of numbers.</summary>
    public string?[]? Categories { get; }

    /// <summary>Each subject's number, or NaN where it is missing. The whole is null for a trait of categories.</summary>
    public double[]? Numbers { get; }

    public int Subjects => Categories?.Length ?? Numbers!.Length;

    /// <summary>The subjects that have a value.</summary>
    public int[] Known => [.. Enumerable.Range(0, Subjects).Where(Has)];

    public int DistinctValues =>
        Categories is null ? Numbers!.Where(double.IsFinite).Distinct().Count() : Levels.Length;

    /// <summary>The categories that occur, in order.</summary>
    public string[] Levels => [.. Categories!.OfType<string>().Distinct().Order(StringComparer.Ordinal)];

    public static Trait OfCategories(string name, IEnumerable<string?> categories) => new(name, [.. categories], null);

    public static Trait OfNumbers(string name, IEnumerable<double> numbers) => new(name, null, [.. numbers]);

    /// <summary>The words of a heading in lower case: SITE_ID and SiteID both give site and id.</summary>
    public static string[] WordsOf(string heading) =>
        [.. Word().Matches(heading).Select(word => word.Value.ToLowerInvariant())];

    public bool Has(int subject) =>
        Categories is null ? double.IsFinite(Numbers![subject]) : Categories[subject] is not null;

    public Trait Select(int[] subjects) =>
        Categories is null
            ? OfNumbers(Name, subjects.Select(subject => Numbers![subject]))
            : OfCategories(Name, subjects.Select(subject => Categories[subject]));

    /// <summary>Each subject's place in <see cref="Levels"/>, or -1.</summary>
    public int[] Codes()
    {
        string[] levels = Levels;
        return [.. Categories!.Select(category => Array.IndexOf(levels, category))];
    }

    /// <summary>
    /// Its columns in a regression that has a constant: the standardised numbers, or a 0/1 column for each category but
    /// the first. No value may be missing.
    /// </summary>
    public double[][] Regressors()
    {
        if (Numbers is not null)
        {
            return [DistinctValues > 1 ? Descriptive.Standardized(Numbers) : new double[Subjects]];
        }

        int[] codes = Codes();
        return
        [
            .. Enumerable
                .Range(1, codes.Max())
                .Select(level => Array.ConvertAll(codes, code => code == level ? 1.0 : 0)),
        ];
    }

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+")]
    private static partial Regex Word();
}
