using Cica.Methods.Clusterwise;

namespace Cica.Grains;

/// <summary>Answers the search's questions by asking the cluster and subject grains.</summary>
internal sealed class GrainSolver(Workspace workspace, Dispatcher dispatcher, Problem problem) : IClusterSolver
{
    /// <summary>The part of a wave's time that goes into its solves, roughly.</summary>
    private const double SolvingShare = 0.8;

    private int _turn;

    /// <summary>Where the last wave's clusters were solved. Their children go there too, to start from them.</summary>
    private Dictionary<MemberSet, SiloAddress> _homes = [];

    /// <summary>Each cluster once, with the most components that any of the queries wants of it.</summary>
    public static IEnumerable<ClusterQuery> Distinct(IEnumerable<ClusterQuery> queries) =>
        queries.GroupBy(query => query.Members).Select(cluster => cluster.MaxBy(query => query.Components)!);

    public Task<Matrix> CapturedAsync(IReadOnlyList<ClusterQuery> queries, Action<double> progress)
    {
        Telemetry.Waves.Add(1);

        // The longest solves go first, so that no thread is left with one at the end.
        ClusterQuery[] clusters =
        [
            .. Distinct(queries).OrderByDescending(cluster => cluster.Members.Count * cluster.Components),
        ];
        return problem.Route == Route.Gram && workspace.Spec.Resources.Silos > 1
            ? AskClustersAsync(queries, clusters, progress)
            : AskSubjectsAsync(queries, clusters, progress);
    }

    public async Task<Matrix> BoundMovesAsync(IReadOnlyList<ClusterQuery> clusters, int[] subjects)
    {
        var request = workspace.Wrap(new BoundRequest(problem, [.. clusters], subjects));
        return workspace.Open(
            await dispatcher.ToSubjectAsync(
                workspace.Data.Shape.SliceOf(subjects[0]),
                grain => grain.BoundMovesAsync(request)
            )
        );
    }

    public Task<double[]> TryMovesAsync(ClusterQuery cluster, int[] subjects) =>
        AskAsync(
            cluster.Members,
            grain => grain.TryMovesAsync(workspace.Wrap(new MoveRequest(problem, cluster, subjects)))
        );

    public async Task<Networks[]> FinishAsync(MemberSet members, int[] components, Rotation rotation) =>
        workspace.Open(
            await AskAsync(
                members,
                grain => grain.FinishAsync(workspace.Wrap(new FinishRequest(problem, members, components, rotation)))
            )
        );

    /// <summary>Has the clusters solved, and then asks each slice of subjects once about them all.</summary>
    private async Task<Matrix> AskSubjectsAsync(
        IReadOnlyList<ClusterQuery> queries,
        ClusterQuery[] clusters,
        Action<double> progress
    )
    {
        var slices = workspace.Data.Shape.Slices;
        double done = 0;
        await Task.WhenAll(
            clusters.Select(async cluster =>
            {
                await AskAsync(
                    cluster.Members,
                    grain => grain.SolveAsync(workspace.Wrap(new SolveRequest(problem, cluster)))
                );
                progress(done += SolvingShare / clusters.Length);
            })
        );

        var wave = workspace.Wrap(
            new WaveRequest(
                problem,
                Random.Shared.NextInt64(),
                [.. queries.Select(query => query with { Parent = null })]
            )
        );
        var captured = new Matrix(queries.Count, workspace.Data.Shape.Subjects);
        await Task.WhenAll(
            slices.Select(
                async (slice, index) =>
                {
                    var part = workspace.Open(
                        await dispatcher.ToSubjectAsync(index, grain => grain.CapturedAsync(wave))
                    );
                    part.View.CopyTo(captured.View.ColumnRange(slice.First, slice.Count));
                    progress(Math.Min(1, done += (1 - SolvingShare) / slices.Count));
                }
            )
        );
        return captured;
    }

    /// <summary>Every silo has the whole Gram, and its subspaces are long, so each is scored where it was solved.</summary>
    private async Task<Matrix> AskClustersAsync(
        IReadOnlyList<ClusterQuery> queries,
        ClusterQuery[] clusters,
        Action<double> progress
    )
    {
        var parents = _homes;
        var homes = _homes = [];
        var rowsOf = queries.Index().ToLookup(query => query.Item.Members, query => query.Index);
        var captured = new Matrix(queries.Count, workspace.Data.Shape.Subjects);
        double done = 0;
        await Task.WhenAll(
            clusters.Select(async cluster =>
            {
                int[] rows = [.. rowsOf[cluster.Members]];
                var request = workspace.Wrap(
                    new ScoreRequest(problem, cluster, [.. rows.Select(row => queries[row].Components)])
                );
                var found = workspace.Open(
                    await dispatcher.ToFreeSiloAsync(
                        silo =>
                        {
                            homes[cluster.Members] = silo;
                            return GrainOf(cluster.Members).CapturedAsync(request);
                        },
                        cluster.Parent is null ? null : parents.GetValueOrDefault(cluster.Parent)
                    )
                );
                foreach (var (k, row) in rows.Index())
                {
                    found.Row(k).CopyTo(captured.Row(row));
                }

                progress(++done / clusters.Length);
            })
        );
        return captured;
    }

    private IClusterGrain GrainOf(MemberSet members) => ClusterGrain.For(dispatcher.Grains, workspace.Job, members);

    // Streamed solves mostly wait for passes that they share, so they all go at once instead of a few for each thread.
    private Task<T> AskAsync<T>(MemberSet members, Func<IClusterGrain, Task<T>> call)
    {
        var grain = GrainOf(members);
        return problem.Route == Route.Streaming
            ? dispatcher.ToSiloAsync(() => dispatcher.Owners[_turn++ % dispatcher.Owners.Length], () => call(grain))
            : dispatcher.ToFreeSiloAsync(_ => call(grain));
    }
}
