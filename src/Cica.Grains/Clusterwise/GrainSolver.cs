using Cica.Methods;
using Cica.Methods.Clusterwise;

namespace Cica.Grains;

/// <summary>Answers the search's questions by asking the cluster and subject grains.</summary>
internal sealed class GrainSolver(Workspace workspace, Dispatcher dispatcher, Problem problem) : IClusterSolver
{
    /// <summary>The part of a wave's time that goes into its solves, roughly.</summary>
    private const double SolvingShare = 0.8;

    /// <summary>Enough that no thread waits long for the last batch of a wave.</summary>
    private const int BatchesPerThread = 2;

    private int _turn;

    /// <summary>Where the last wave's clusters were solved. Their children go there too, to start from them.</summary>
    private Dictionary<MemberSet, SiloAddress> _homes = [];

    /// <summary>Every silo has the whole Gram or all covariances, so a subspace need not cross the network to be scored.</summary>
    private bool ScoresWhereSolved => problem.Route != Route.Streaming && (workspace.Spec.Resources.Silos > 1);

    /// <summary>Waking a cluster's grain takes as long as a direct solve of a hundred variables, and one silo needs no go-between.</summary>
    private bool SolvesInBatches => workspace.Spec.Resources.Silos == 1 && problem.HasSmallSolves(workspace.Data.Shape);

    public async Task<Matrix> CapturedAsync(IReadOnlyList<ClusterQuery> queries, Action<double> progress)
    {
        workspace.Telemetry.Waves.Add(1);
        if (problem.Repeatable && ScoresWhereSolved)
        {
            var batches = await RunBatchesAsync(queries, batch => new CapturedStep(problem, batch));
            return new Matrix(
                queries.Count,
                workspace.Data.Shape.Subjects,
                [.. batches.SelectMany(batch => batch.Values)]
            );
        }

        // The longest solves go first, so that no thread is left with one at the end.
        ClusterQuery[] clusters =
        [
            .. problem.Solves(queries).OrderByDescending(cluster => cluster.Members.Count * cluster.Components),
        ];
        if (ScoresWhereSolved && problem.Route == Route.Gram)
        {
            return await AskClustersAsync(queries, clusters, progress);
        }

        await SolveAsync(clusters, solved => progress(SolvingShare * solved));
        var captured = new Matrix(queries.Count, workspace.Data.Shape.Subjects);
        foreach (var (slice, part) in await AskSubjectsAsync(queries, (grain, wave) => grain.CapturedAsync(wave)))
        {
            part.View.CopyTo(captured.View.ColumnRange(slice.First, slice.Count));
        }

        return captured;
    }

    public async Task<ClusterScore[]> ScoreAsync(IReadOnlyList<ClusterQuery> queries)
    {
        workspace.Telemetry.Waves.Add(1);
        // Covariances are scored through each cluster's projector, which is made once for all the subjects.
        if (ScoresWhereSolved || problem.Route == Route.Covariance)
        {
            var batches = await RunBatchesAsync(queries, batch => new ScoreStep(problem, batch));
            return [.. batches.SelectMany(batch => batch)];
        }

        double[] captured = await SolveAsync(queries);
        var table = WorthTable.Empty(queries.Count, workspace.Data.Shape.Subjects);
        foreach (var (slice, part) in await AskSubjectsAsync(queries, (grain, wave) => grain.WorthAsync(wave)))
        {
            part.CopyTo(table, slice.First);
        }

        return ClusterScore.From(captured, table);
    }

    public async Task<SolvedWorth[]> SolveWorthsAsync(ClusterQuery cluster, Change[] changes) =>
        workspace.Open(
            await AskAsync(cluster.Members, grain =>
                grain.SolveWorthsAsync(workspace.Wrap(new ChangesRequest(problem, cluster, changes)))
            )
        );

    public async Task<Networks[]> FinishAsync(MemberSet members, int[] components, Rotation rotation) =>
        workspace.Open(
            await AskAsync(members, grain =>
                grain.FinishAsync(workspace.Wrap(new FinishRequest(problem, members, components, rotation)))
            )
        );

    /// <summary>Has the clusters solved, and gives what each captures of its members.</summary>
    private async Task<double[]> SolveAsync(IReadOnlyList<ClusterQuery> clusters, Action<double>? progress = null)
    {
        if (!SolvesInBatches)
        {
            return await AskToSolveAsync(clusters, progress);
        }

        var batches = await RunBatchesAsync(clusters, batch => new SolveStep(problem, batch));
        return [.. batches.SelectMany(batch => batch)];
    }

    private Task<double[]> AskToSolveAsync(IReadOnlyList<ClusterQuery> clusters, Action<double>? progress = null)
    {
        double solved = 0;
        return Task.WhenAll(
            clusters.Select(async cluster =>
            {
                double captured = await AskAsync(cluster.Members, grain =>
                    grain.SolveAsync(workspace.Wrap(new SolveRequest(problem, cluster)))
                );
                solved++;
                progress?.Invoke(solved / clusters.Count);
                return captured;
            })
        );
    }

    /// <summary>Asks each slice of subjects once about the whole wave.</summary>
    private Task<(Slice Slice, T Answer)[]> AskSubjectsAsync<T>(
        IReadOnlyList<ClusterQuery> queries,
        Func<ISubjectGrain, Envelope<WaveRequest>, Task<Envelope<T>>> ask
    )
    {
        var wave = new WaveRequest(
            problem,
            Random.Shared.NextInt64(),
            [.. queries.Select(query => query.WithoutParent())]
        );
        return Task.WhenAll(
            workspace.Data.Shape.Slices.Select(
                async (slice, index) =>
                    (
                        slice,
                        workspace.Open(
                            await dispatcher.ToSubjectAsync(index, grain => ask(grain, workspace.Wrap(wave)))
                        )
                    )
            )
        );
    }

    /// <summary>Splits a wave into batches, each of which goes to whichever silo has room.</summary>
    private Task<T[]> RunBatchesAsync<T>(IReadOnlyList<ClusterQuery> queries, Func<ClusterQuery[], Step<T>> step)
    {
        var resources = workspace.Spec.Resources;
        int batches = BatchesPerThread * resources.Silos * resources.Threads;
        int size = Math.Clamp((queries.Count + batches - 1) / batches, 1, SubspaceRoute.WorthBatch);
        return Task.WhenAll(
            queries
                .Select(query => query.WithoutParent())
                .Chunk(size)
                .Select(async batch =>
                {
                    var answer = await dispatcher.ToWorkerAsync(worker =>
                        worker.RunAsync(workspace.Job, workspace.Wrap<Step>(step(batch)))
                    );
                    return (T)workspace.Open(answer, typeof(T))!;
                })
        );
    }

    /// <summary>Has each cluster solved and scored by its own grain, on the silo that holds its parent if that has room.</summary>
    private async Task<Matrix> AskClustersAsync(
        IReadOnlyList<ClusterQuery> queries,
        ClusterQuery[] clusters,
        Action<double> progress
    )
    {
        var parents = _homes;
        Dictionary<MemberSet, SiloAddress> homes = [];
        _homes = homes;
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

                done++;
                progress(done / clusters.Length);
            })
        );
        return captured;
    }

    private SiloAddress NextOwner()
    {
        var owners = dispatcher.Owners;
        var owner = owners[_turn % owners.Length];
        _turn++;
        return owner;
    }

    private IClusterGrain GrainOf(MemberSet members) => ClusterGrain.For(dispatcher.Grains, workspace.Job, members);

    // Streamed solves mostly wait for passes that they share, so they all go at once instead of a few for each thread.
    private Task<T> AskAsync<T>(MemberSet members, Func<IClusterGrain, Task<T>> call)
    {
        var grain = GrainOf(members);
        return problem.Route == Route.Streaming
            ? dispatcher.ToSiloAsync(NextOwner, () => call(grain))
            : dispatcher.ToFreeSiloAsync(_ => call(grain));
    }
}
