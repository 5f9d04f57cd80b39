using Cica.Formats;

namespace Cica.Reports;

/// <summary>The field <c>preparation</c> of result.json.</summary>
internal sealed record PreparationFields
{
    public required IReadOnlyList<InputFile> Files { get; init; }

    public required IReadOnlyList<LeftOut> LeftOut { get; init; }

    public required IReadOnlyList<ScanFields> Scans { get; init; }

    public required AdjustmentFields? Adjustment { get; init; }

    public required IReadOnlyList<RegionFields>? Regions { get; init; }
}

/// <summary>What cleaning left of one subject.</summary>
internal sealed record ScanFields
{
    public required string Subject { get; init; }

    public required int Volumes { get; init; }

    public required int Censored { get; init; }

    public required double? MeanFd { get; init; }

    public required int? DegreesOfFreedom { get; init; }
}

/// <summary>What the subjects were adjusted for, and how much that removed.</summary>
internal sealed record AdjustmentFields
{
    public required IReadOnlyList<CovariateFields> Columns { get; init; }

    public required int Directions { get; init; }

    public required double VarianceShare { get; init; }
}

/// <summary>A column of the adjustment. One of numbers has no levels.</summary>
internal sealed record CovariateFields
{
    public required string Name { get; init; }

    public required IReadOnlyList<string> Levels { get; init; }
}

/// <summary>A region of the atlas.</summary>
internal sealed record RegionFields(string Variable, int Label, string? Name);
