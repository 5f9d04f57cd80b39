namespace Cica.Formats;

/// <summary>A CIFTI or GIFTI file: a row for each location, and a column for each time point or map.</summary>
/// <param name="Space">The locations.</param>
/// <param name="Columns">The number of time points or maps.</param>
/// <param name="IsSingle">Whether single precision holds the values exactly.</param>
/// <param name="Read">Gives the values.</param>
internal sealed record SurfaceImage(SurfaceSpace Space, int Columns, bool IsSingle, MatrixReader Read)
{
    public bool IsSeries { get; init; }

    public double? TrSeconds { get; init; }

    /// <summary>The time of the first volume.</summary>
    public double StartSeconds { get; init; }

    /// <summary>The unit of a series that is not one in time, such as HERTZ.</summary>
    public string? OtherUnit { get; init; }

    public IReadOnlyList<string>? MapNames { get; init; }

    /// <summary>Null unless the values are labels.</summary>
    public IReadOnlyDictionary<int, string>? LabelNames { get; init; }

    public static SurfaceImage Open(string path) =>
        FileNames.Kind(path) == FileKind.Gifti ? Gifti.Open(path) : Cifti.Open(path);
}
