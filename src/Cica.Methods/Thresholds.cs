namespace Cica.Methods;

/// <summary>Where a figure begins to count as evidence, or as a cause for doubt. Summaries and reports only put these into words.</summary>
internal static class Thresholds
{
    /// <summary>The level of every test, after its adjustment for multiplicity.</summary>
    public const double Significance = 0.05;

    /// <summary>From this mean Jaccard index in subsamples, a cluster is stable (Hennig 2007, 2008).</summary>
    public const double StableCluster = 0.75;

    /// <summary>Up to this one, it dissolves.</summary>
    public const double DissolvedCluster = 0.5;

    /// <summary>A cluster of no more subjects may only hold outliers.</summary>
    public const int TinyCluster = 2;

    /// <summary>Below this adjusted Rand index, two partitions have more in dispute than in common.</summary>
    public const double AgreeingPartitions = 0.5;

    /// <summary>Below this stability, an independent component is not found by every restart.</summary>
    public const double StableComponent = 0.8;

    /// <summary>Below this probability, a subject's cluster in a view is uncertain.</summary>
    public const double SureAssignment = 0.95;

    /// <summary>With fewer scans, the shuffles that test the reliability of states have too few different outcomes.</summary>
    public const int ScansForReliability = 8;

    /// <summary>The fewest shuffles with which one test alone in a family can be significant after adjustment.</summary>
    public static long PermutationsFor(int tests) => (long)Math.Ceiling(tests / Significance);
}
