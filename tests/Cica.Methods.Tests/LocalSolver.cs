using Cica.Methods.Clusterwise;

namespace Cica.Methods.Tests;

/// <summary>A route answering the search directly, in place of the grains.</summary>
internal sealed class LocalSolver(StudyData study, Problem problem) : IClusterSolver
{
    private readonly SubspaceRoute _route = SubspaceRoute.Of(study, problem);

    public Task<Matrix> CapturedAsync(IReadOnlyList<ClusterQuery> queries, Action<double> progress) =>
        Task.FromResult(new CapturedStep(problem, [.. queries]).Run(study));

    public Task<ClusterScore[]> ScoreAsync(IReadOnlyList<ClusterQuery> queries) =>
        Task.FromResult(new ScoreStep(problem, [.. queries]).Run(study));

    public Task<SolvedWorth[]> SolveWorthsAsync(ClusterQuery cluster, Change[] changes)
    {
        var own = _route.RecallOrSolve(cluster);
        return Task.FromResult(
            Array.ConvertAll(changes, change =>
                own.WorthOfChange(_route.Solve(cluster.After(change), own, Purpose.Confirm))
            )
        );
    }

    public Task<Networks[]> FinishAsync(MemberSet members, int[] components, Rotation rotation)
    {
        var subspace = _route.Solve(new ClusterQuery(members, components.Max()), null, Purpose.Report);
        return Task.FromResult(Networks.From(_route, subspace, components, rotation));
    }
}
