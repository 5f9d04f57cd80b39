using Cica.Methods.Clusterwise;

namespace Cica.Methods.Tests;

/// <summary>A route answering the search directly, in place of the grains.</summary>
internal sealed class LocalSolver(SubspaceRoute route, StudyShape study) : IClusterSolver
{
    public Task<Matrix> CapturedAsync(IReadOnlyList<ClusterQuery> queries, Action<double> progress)
    {
        var clusters = queries.OrderByDescending(query => query.Components).DistinctBy(query => query.Members);
        return Task.FromResult(
            route.Captured(new Slice(0, study.Subjects), new Wave(queries, [.. clusters.Select(Solve)]))
        );
    }

    public Task<Matrix> BoundMovesAsync(IReadOnlyList<ClusterQuery> clusters, int[] subjects) =>
        Task.FromResult(route.BoundMoves(subjects, [.. clusters.Select(Solve)], clusters[0].Components));

    public Task<double[]> TryMovesAsync(ClusterQuery cluster, int[] subjects) =>
        Task.FromResult(
            subjects
                .Select(subject => new ClusterQuery(
                    cluster.Members.Toggle(subject),
                    cluster.Components,
                    cluster.Members
                ))
                .Select(changed =>
                    Solve(changed).Captured(cluster.Components) - Solve(cluster).Captured(cluster.Components)
                )
                .ToArray()
        );

    public Task<Networks[]> FinishAsync(MemberSet members, int[] components, Rotation rotation) =>
        Task.FromResult(
            Networks.From(
                route,
                route.Solve(new ClusterQuery(members, components.Max()), null, final: true),
                components,
                rotation
            )
        );

    private Subspace Solve(ClusterQuery query)
    {
        if (!route.Solved.TryGet(query.Members, out var subspace) || subspace.Components < query.Components)
        {
            route.Solved.TryGet(query.Parent ?? query.Members, out var parent);
            subspace = route.Solve(query, parent, final: false);
            route.Solved.Put(query.Members, subspace, subspace.Bytes);
        }

        return subspace;
    }
}
