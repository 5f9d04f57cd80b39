using Cica.Methods.Ica;
using Cica.Methods.Tensor;

namespace Cica.Reports;

/// <summary>One tensor fit in result.json.</summary>
internal sealed record TensorFitFields
{
    public required int Components { get; init; }

    public required double Sse { get; init; }

    public required double VarianceExplained { get; init; }

    public required double? CoreConsistency { get; init; }

    public required double Objective { get; init; }

    public required double Lambda { get; init; }

    public required double? NoiseVariance { get; init; }

    public required int Sweeps { get; init; }

    public required bool Converged { get; init; }

    public required int[] NoiseLike { get; init; }

    public required IReadOnlyList<ComponentPair> Degenerate { get; init; }

    public required IReadOnlyList<ComponentPair> Collinear { get; init; }

    public required IReadOnlyList<ReferenceMatch> References { get; init; }

    public required string Folder { get; init; }
}

/// <summary>What follows the fields of the suggested fit.</summary>
internal sealed record TensorFields
{
    public required string Method { get; init; }

    public required string Maps { get; init; }

    public required IReadOnlyList<TensorFitFields> Fits { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}
