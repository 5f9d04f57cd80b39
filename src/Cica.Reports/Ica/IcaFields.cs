using Cica.Methods.Ica;

namespace Cica.Reports;

/// <summary>The fields of result.json for the ICA of one scan.</summary>
internal sealed record IcaFields
{
    public required IcaMode Mode { get; init; }

    public required int Components { get; init; }

    public required int MaskVoxels { get; init; }

    public required double? TrSeconds { get; init; }

    public required bool Converged { get; init; }

    public required int Steps { get; init; }

    public required int ConvergedRestarts { get; init; }

    public required string Maps { get; init; }

    public required IReadOnlyList<IcaComponentFields> Details { get; init; }

    public required IReadOnlyList<ReferenceMatch> References { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>One component, also as a row of components.tsv.</summary>
internal sealed record IcaComponentFields
{
    public required int Component { get; init; }

    public required double VarianceExplained { get; init; }

    public required double Stability { get; init; }

    public required int Bin { get; init; }

    public required double Hertz { get; init; }

    public required double Phase { get; init; }

    public required double PowerShare { get; init; }

    public required double Threshold { get; init; }

    public required int VoxelsAbove { get; init; }
}

/// <summary>The fields for several scans, each of which has a result folder inside.</summary>
internal sealed record IcaScansFields
{
    public required IReadOnlyList<IcaScanFields> Scans { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>One of those scans.</summary>
internal sealed record IcaScanFields
{
    public required string Id { get; init; }

    public required string Folder { get; init; }

    public required int Components { get; init; }

    public required int StableComponents { get; init; }

    public required int MaskVoxels { get; init; }

    public required bool Converged { get; init; }
}
