using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>A prepared study, as the search sees it: the loss of any subject under any cluster.</summary>
internal sealed class SearchSpace
{
    private readonly ByteCache<(MemberSet, int), double[]> _losses;

    private SearchSpace(IJob job, Problem problem, double[] sumsOfSquares)
    {
        (Job, Problem, SumsOfSquares, Solver) = (job, problem, sumsOfSquares, job.Solver(problem));
        Resolution = 1e-8 * sumsOfSquares.Sum();
        _losses = new(problem.CacheBytes / 4);
    }

    public IJob Job { get; }

    public Problem Problem { get; }

    public IClusterSolver Solver { get; }

    /// <summary>|X_i|^2 of each subject.</summary>
    public double[] SumsOfSquares { get; }

    /// <summary>
    /// Losses closer than this count as equal. It lies above the rounding of every route, so that none of them can
    /// decide a choice differently.
    /// </summary>
    public double Resolution { get; }

    /// <summary>Measures the subjects, and computes the route's tiles across the silos.</summary>
    public static async Task<SearchSpace> OpenAsync(IJob job, Problem problem)
    {
        double[][] sums = await job.RunAsync(
            [.. job.Study.Slices.Select(slice => new MeasureStep(problem, slice))],
            "Centring and scaling"
        );
        int tiles = SubspaceRoute.TileCount(
            problem.Route,
            Problem.ShapeOf(job.Study, problem.Preprocessing, problem.SubjectRank)
        );
        await job.RunAsync(
            [.. Enumerable.Range(0, tiles).Select(tile => new TileStep(problem, tile))],
            $"{problem.Route} products"
        );
        return new SearchSpace(job, problem, [.. sums.SelectMany(slice => slice)]);
    }

    /// <summary>For each query, L_ir of every subject. What is not known already is found in as few waves as can be.</summary>
    public async Task<double[][]> LossesAsync(IReadOnlyList<ClusterQuery> queries, Action<double>? progress = null)
    {
        var found = new Dictionary<(MemberSet, int), double[]>();
        var unknown = new List<ClusterQuery>();
        foreach (var query in queries.DistinctBy(Key))
        {
            if (_losses.TryGet(Key(query), out double[]? losses))
            {
                found[Key(query)] = losses;
            }
            else
            {
                unknown.Add(query);
            }
        }

        ClusterQuery[][] waves =
        [
            .. unknown
                .GroupBy(query => query.Members)
                .Chunk(Problem.WaveClusters)
                .Select(wave => wave.SelectMany(cluster => cluster).ToArray()),
        ];
        foreach (var (index, wave) in waves.Index())
        {
            var captured = await Solver.CapturedAsync(wave, done => progress?.Invoke((index + done) / waves.Length));
            foreach (var (row, query) in wave.Index())
            {
                double[] losses = [.. SumsOfSquares];
                Level1.AddScaled(losses, -1, captured.Row(row));
                _losses.Put(
                    Key(query),
                    found[Key(query)] = losses,
                    sizeof(double) * (losses.Length + query.Members.Count)
                );
            }
        }

        return [.. queries.Select(query => found[Key(query)])];
    }

    /// <summary>The loss of a partition, in which a negative label leaves a subject out.</summary>
    public async Task<double> LossAsync(ModelSize model, int[] partition) =>
        OwnLoss(
            partition,
            await LossesAsync(
                [
                    .. MemberSet
                        .Of(partition, model.Clusters)
                        .Select(members => new ClusterQuery(members, model.Components)),
                ]
            )
        );

    public static double OwnLoss(int[] partition, IReadOnlyList<double[]> losses)
    {
        double sum = 0;
        for (int subject = 0; subject < partition.Length; subject++)
        {
            sum += partition[subject] < 0 ? 0 : losses[partition[subject]][subject];
        }

        return sum;
    }

    private static (MemberSet, int) Key(ClusterQuery query) => (query.Members, query.Components);

    private sealed record MeasureStep(Problem Problem, Slice Slice) : Step<double[]>
    {
        internal override int? NearSubject => Slice.First;

        internal override double[] Run(StudyData study) =>
            Compute.Map(
                Slice.Count,
                index => SubspaceRoute.Of(study, Problem).Subject(Slice.First + index).SumOfSquares
            );
    }

    private sealed record TileStep(Problem Problem, int Tile) : Step<bool>
    {
        internal override bool Run(StudyData study)
        {
            SubspaceRoute.Of(study, Problem).PrepareTile(Tile);
            return true;
        }
    }
}
