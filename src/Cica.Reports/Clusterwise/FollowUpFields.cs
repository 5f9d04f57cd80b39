using Cica.Methods.Clusterwise;

namespace Cica.Reports;

/// <summary>A prediction's own fields of result.json.</summary>
internal sealed record PredictFields
{
    public required PredictOptionFields Options { get; init; }

    public required int[] Partition { get; init; }

    public required Matrix SubjectLosses { get; init; }
}

/// <summary>The model that was applied, without its maps.</summary>
internal sealed record PredictOptionFields
{
    public required Preprocessing Preprocessing { get; init; }

    public required int Components { get; init; }

    public required int Clusters { get; init; }
}

/// <summary>A stability analysis's own fields of result.json.</summary>
internal sealed record StabilityFields
{
    public required int[] Partition { get; init; }

    public required double[] Jaccard { get; init; }
}

/// <summary>The options of a stability analysis that its report states.</summary>
internal sealed record StabilityOptionFields
{
    public required int Subsamples { get; init; }

    public required double Share { get; init; }
}

/// <summary>The options of a held-out comparison that its report states.</summary>
internal sealed record HeldOutOptionFields
{
    public required int Folds { get; init; }
}

/// <summary>The rational starts in result.json.</summary>
internal sealed record StartsFields
{
    public required IReadOnlyList<ModelStartsFields> Models { get; init; }
}

/// <summary>The starts for one model.</summary>
internal sealed record ModelStartsFields
{
    public required int Components { get; init; }

    public required int Clusters { get; init; }

    public required IReadOnlyList<UserStart> Starts { get; init; }
}
