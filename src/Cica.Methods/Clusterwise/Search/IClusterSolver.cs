namespace Cica.Methods.Clusterwise;

/// <summary>A cluster as the default search sees it.</summary>
/// <param name="Captured">The members' sum of squares that lies in its subspace.</param>
/// <param name="Worth">What each subject of the study is worth to it; see <see cref="WorthEstimator"/>.</param>
/// <param name="Doubt">How far each worth may be from the exact value.</param>
internal sealed record ClusterScore(double Captured, double[] Worth, double[] Doubt)
{
    public static ClusterScore[] From(IEnumerable<double> captured, WorthTable table) =>
        [
            .. captured.Select(
                (sum, row) => new ClusterScore(sum, table.Worth.Row(row).ToArray(), table.Doubt.Row(row).ToArray())
            ),
        ];
}

/// <summary>All that the search asks of the data. The cluster and subject grains answer it, across the silos.</summary>
internal interface IClusterSolver
{
    /// <summary>
    /// One wave: solves each distinct cluster once, then asks every subject about all of them together. Gives, for each
    /// query (rows), each subject's sum of squares that lies in that cluster's subspace (columns).
    /// </summary>
    /// <param name="queries">Of at most <see cref="Problem.WaveClusters"/> solves.</param>
    /// <param name="progress">Told how much of the wave is done, from 0 to 1.</param>
    Task<Matrix> CapturedAsync(IReadOnlyList<ClusterQuery> queries, Action<double> progress);

    /// <summary>A wave in which each subject gives its worth. The queries must be distinct, and the problem repeatable.</summary>
    Task<ClusterScore[]> ScoreAsync(IReadOnlyList<ClusterQuery> queries);

    /// <summary>What each of some subjects is worth to a cluster, found by solving it again with or without that subject.</summary>
    Task<SolvedWorth[]> SolveWorthsAsync(ClusterQuery cluster, Change[] changes);

    /// <summary>A cluster's networks for each number of components, solved in double precision.</summary>
    Task<Networks[]> FinishAsync(MemberSet members, int[] components, Rotation rotation);
}
