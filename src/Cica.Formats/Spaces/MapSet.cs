using System.Globalization;

namespace Cica.Formats;

/// <summary>A file's maps at the variables of a space: a column for each, or one column of labels.</summary>
internal sealed record MapSet(Matrix Values, IReadOnlyList<string> Names, bool AreLabels = false)
{
    /// <summary>The names that the file gives to its labels.</summary>
    public IReadOnlyDictionary<int, string>? LabelNames { get; init; }

    public static string[] Numbered(int count) => [.. Enumerable.Range(1, count).Select(n => $"map {n}")];

    /// <summary>The rows at some positions, with zeros where a position is -1.</summary>
    public static Matrix Rows(Matrix values, int[] positions) =>
        Matrix.Create(positions.Length, values.Columns, (i, j) => positions[i] < 0 ? 0 : values[positions[i], j]);

    public MapSet ToIndicators(string path)
    {
        int[] image = Atlas.ToLabels(path, Values.Values),
            labels = Atlas.LabelsIn(path, image);
        Limits.Count(path, image.Length, labels.Length);
        return new(
            Matrix.Create(image.Length, labels.Length, (i, j) => image[i] == labels[j] ? 1 : 0),
            Array.ConvertAll(labels, label =>
                LabelNames?.GetValueOrDefault(label) ?? label.ToString(CultureInfo.InvariantCulture)
            )
        );
    }
}
