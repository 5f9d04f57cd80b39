using System.Globalization;

namespace Cica.Formats;

/// <summary>What the names along an axis reveal about it.</summary>
internal enum LabelKind
{
    /// <summary>There are no names.</summary>
    None,

    /// <summary>What R, pandas and MATLAB write for no names: 0, 1, 2 or V1, V2, V3.</summary>
    Index,

    /// <summary>t1, t2, t3, or anything under the heading "time".</summary>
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
    private static readonly string[] PlaceWords =
    [
        "roi",
        "region",
        "parcel",
        "node",
        "voxel",
        "vertex",
        "label",
        "ic",
        "variable",
    ];

    public static AxisLabels None { get; } = new(LabelKind.None, null);

    /// <summary>What the names are: the corner cell of a table, or the name of an R dimension.</summary>
    public string Heading { get; init; } = "";

    public static AxisLabels From(string[]? names, string heading = "") =>
        names is null
            ? None
            : new(TableFrame.NamesTime(heading) ? LabelKind.Time : Classify(names, heading), names)
            {
                Heading = heading,
            };

    public RegionSpace ToSpace(int length) => Names is null || Kind == LabelKind.Index ? new(length) : new(Names);

    private static LabelKind Classify(string[] names, string heading)
    {
        static bool IsNumber(string name) => double.TryParse(name, CultureInfo.InvariantCulture, out _);
        static string Word(string name) => name.TrimEnd("0123456789".ToCharArray());
        static int Number(string name) => int.TryParse(name.AsSpan(Word(name).Length), out int number) ? number : -1;
        string prefix = Word(names[0]),
            word = prefix.TrimEnd('_', '-', '.', ' ').ToLowerInvariant();
        bool oneWord = Array.TrueForAll(names, name => Word(name) == prefix && Number(name) >= 0);
        bool running =
            oneWord
            && Number(names[0]) <= 1
            && Enumerable.Range(0, names.Length).All(i => Number(names[i]) == Number(names[0]) + i);
        return oneWord && (TableFrame.NamesTime(word) || word is "tp" or "vol") ? LabelKind.Time
            : PlaceWords.Contains(word) || PlaceWords.Contains(heading, StringComparer.OrdinalIgnoreCase)
                ? LabelKind.Named
            : running
                ? IndexWords.Contains(word) ? LabelKind.Index
                    : LabelKind.Numbered
            : Array.TrueForAll(names, IsNumber) ? LabelKind.Numbered
            : LabelKind.Named;
    }
}
