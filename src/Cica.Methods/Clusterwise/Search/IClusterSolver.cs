namespace Cica.Methods.Clusterwise;

/// <summary>All that the search asks of the data. The cluster and subject grains answer it, across the silos.</summary>
internal interface IClusterSolver
{
    /// <summary>
    /// One wave: solves each distinct cluster once, then asks every subject about all of them together. Gives, for each
    /// query (rows), each subject's sum of squares that lies in that cluster's subspace (columns).
    /// </summary>
    /// <param name="queries">Of at most <see cref="Problem.WaveClusters"/> distinct clusters.</param>
    /// <param name="progress">Told how much of the wave is done, from 0 to 1.</param>
    Task<Matrix> CapturedAsync(IReadOnlyList<ClusterQuery> queries, Action<double> progress);

    /// <summary><see cref="SubspaceRoute.BoundMoves"/> for some subjects of one slice.</summary>
    Task<Matrix> BoundMovesAsync(IReadOnlyList<ClusterQuery> clusters, int[] subjects);

    /// <summary>The exact change in what a cluster captures when each of the subjects, alone, joins it or leaves it.</summary>
    Task<double[]> TryMovesAsync(ClusterQuery cluster, int[] subjects);

    /// <summary>A cluster's networks for each number of components, solved afresh in double precision.</summary>
    Task<Networks[]> FinishAsync(MemberSet members, int[] components, Rotation rotation);
}
