using Cica.Methods.Multiview;

namespace Cica.Reports;

/// <summary>A multiview fit's own fields of result.json. Starts are counted from 1.</summary>
internal sealed record MultiviewFields
{
    public required double LogPosterior { get; init; }

    public required int DegreesOfFreedom { get; init; }

    public required int[] Views { get; init; }

    public required int[] NodeClusters { get; init; }

    public required IReadOnlyList<int[]> Partitions { get; init; }

    public required IReadOnlyList<ViewFields> Details { get; init; }

    public required int StartsAtBest { get; init; }

    public required int BestStart { get; init; }

    public required int StableStart { get; init; }

    public required int ChosenStart { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>One view, also as a row of views.tsv.</summary>
internal sealed record ViewFields
{
    public required int View { get; init; }

    public required int Nodes { get; init; }

    public required int Clusters { get; init; }

    public required double Dice { get; init; }

    public required double DiceNull { get; init; }
}

/// <summary>The fields of a prediction from a multiview fit. Each list has an item for each view.</summary>
internal sealed record ViewPredictionFields
{
    public required ViewPredictionOptionFields Options { get; init; }

    public required IReadOnlyList<int> Clusters { get; init; }

    public required IReadOnlyList<int[]> Partitions { get; init; }

    public required IReadOnlyList<Matrix> Probabilities { get; init; }

    public required IReadOnlyList<Matrix> Scores { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>Its options, without the fit.</summary>
internal sealed record ViewPredictionOptionFields
{
    public required Connectivity Connectivity { get; init; }

    public required double Concentration { get; init; }

    public required bool OwnSubjects { get; init; }
}

/// <summary>Those of its options that its report states.</summary>
internal sealed record StatedPredictionFields(WhiteningFields Connectivity, bool OwnSubjects);

/// <summary>Whether the correlations were whitened.</summary>
internal sealed record WhiteningFields(bool Whiten);
