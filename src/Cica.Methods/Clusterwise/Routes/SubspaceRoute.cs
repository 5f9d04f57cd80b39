using System.Numerics;
using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>Writes a cluster's matrix times its first argument to its second.</summary>
internal delegate void ClusterProduct(MatrixView<double> block, MatrixView<double> product);

/// <summary>What a solve is for.</summary>
internal enum Purpose
{
    /// <summary>Scoring subjects against the subspace.</summary>
    Search,

    /// <summary>Only what the subspace captures. Its vectors may be left out.</summary>
    Confirm,

    /// <summary>The networks that are reported, in double precision.</summary>
    Report,
}

/// <summary>
/// One silo's way to the subspaces of clusters, and to how well each subject lies in them. The rotation to independent
/// components never changes the loss, so this is all that the search needs.
/// </summary>
internal abstract class SubspaceRoute
{
    /// <summary>Clusters whose worths are taken together: enough for a fast product, and their scores stay in the cache.</summary>
    public const int WorthBatch = 24;

    /// <summary>A subject's own components serve only an estimate, and its weakest ones converge slowly.</summary>
    private const double OwnTolerance = 1e-5;

    private readonly StudyData _study;
    private readonly Lazy<PreparedSubject>[] _subjects;
    private readonly Lazy<bool>[] _tiles;
    private readonly ByteCache<(MemberSet, int), Subspace> _solved;

    private volatile bool _hasAllTiles;

    protected SubspaceRoute(StudyData study, Problem problem)
    {
        (_study, Problem) = (study, problem);
        Shape = Problem.ShapeOf(study.Shape, problem.Preprocessing, problem.SubjectRank);
        _solved = new(problem.CacheBytes);
        var subjects = Enumerable.Range(0, Shape.Subjects);
        _subjects = [.. subjects.Select(subject => new Lazy<PreparedSubject>(() => Prepare(subject)))];
        _tiles =
        [
            .. Enumerable
                .Range(0, TileCount(problem.Route, Shape))
                .Select(tile => new Lazy<bool>(() => FillTile(tile))),
        ];
    }

    public Problem Problem { get; }

    /// <summary>After preprocessing and reduction. Its slices are those of the tiles, not of the subject grains.</summary>
    protected StudyShape Shape { get; }

    protected StudyData Study => _study;

    private bool SolvesInSingle => Problem.SinglePrecision && Problem.Route != Route.Covariance;

    public static SubspaceRoute Of(StudyData study, Problem problem) =>
        study.Derived<SubspaceRoute>(problem, () => problem switch
            {
                { Route: Route.Covariance } => new CovarianceRoute(study, problem),
                { Route: Route.Gram, SinglePrecision: true } => new GramRoute<float>(study, problem),
                { Route: Route.Gram } => new GramRoute<double>(study, problem),
                _ => new StreamingRoute(study, problem),
            });

    /// <summary>The pieces in which a route's Gram or covariances are computed across the silos.</summary>
    public static int TileCount(Route route, StudyShape shape) =>
        route switch
        {
            Route.Gram => shape.Slices.Count * (shape.Slices.Count + 1) / 2,
            Route.Covariance => shape.Slices.Count,
            _ => 0,
        };

    public PreparedSubject Subject(int subject) => _subjects[subject].Value;

    /// <summary>Makes sure of a tile: it is taken from another silo's work, or else computed and left for the others.</summary>
    public void PrepareTile(int tile) => _ = _tiles[tile].Value;

    /// <summary>The query's subspace, if this silo still has it.</summary>
    public Subspace? Recall(ClusterQuery query) =>
        _solved.TryGet(Problem.SolveKey(query), out var subspace) && subspace.Components >= query.Components
            ? subspace
            : null;

    public void Keep(Subspace subspace)
    {
        var query = new ClusterQuery(subspace.Members, subspace.Components);
        if (Recall(query) is null)
        {
            _solved.Put(Problem.SolveKey(query), subspace, subspace.Bytes);
        }
    }

    /// <summary>The query's subspace for the search, from memory or else from a cold start on this silo.</summary>
    public Subspace RecallOrSolve(ClusterQuery query)
    {
        var subspace = Recall(query) ?? Solve(query, parent: null, Purpose.Search);
        Keep(subspace);
        return subspace;
    }

    /// <summary>Whether a cluster is small enough to be solved directly, so that no start could help.</summary>
    public bool SolvesDirectly(MemberSet members) =>
        Problem.Route != Route.Streaming && Order(members) <= PartialEigen.BestUpTo;

    /// <summary>An iterative solver for a cluster, warmly started if <paramref name="parent"/> is given.</summary>
    public LeadingEigenSolver Begin(ClusterQuery query, Subspace? parent, Purpose purpose)
    {
        PrepareTiles();

        var guess = parent is null ? FirstGuess(query) : Guess(query.Members, parent);
        return new LeadingEigenSolver(
            Order(query.Members),
            query.Components,
            Tolerance(purpose),
            guess,
            ExtraPairs(purpose)
        )
        {
            Leeway = query.Leeway,
        };
    }

    /// <summary>Solves a cluster on this silo alone.</summary>
    public Subspace Solve(ClusterQuery query, Subspace? parent, Purpose purpose)
    {
        if (SolvesDirectly(query.Members))
        {
            return Subspace.Of(query, SolveDirectly(query, purpose));
        }

        using var solver = Begin(query, parent, purpose);
        var pairs = solver.Run(ProductOf(query.Members, final: purpose == Purpose.Report).Invoke);
        return Subspace.Of(query, pairs, solver.Shortfall);
    }

    /// <summary>The sum of squares of each subject of a slice (columns) that lies in each subspace of a wave (rows).</summary>
    public Matrix Captured(Slice slice, Wave wave)
    {
        PrepareTiles();
        return CapturedIn(slice, wave);
    }

    /// <summary>What each subject of a slice (columns) is worth to each of the clusters (rows).</summary>
    public WorthTable Worth(Slice slice, IReadOnlyList<Subspace> clusters)
    {
        PrepareTiles();
        var table = WorthTable.Empty(clusters.Count, slice.Count);
        WorthEstimator[][] batches =
        [
            .. clusters
                .Select((cluster, row) => new WorthEstimator(cluster, table, row, slice))
                .GroupBy(estimator => estimator.Cluster.Components)
                .SelectMany(alike => alike.Chunk(WorthBatch)),
        ];
        foreach (var batch in batches)
        {
            EstimateWorths(slice, batch);
        }
        return table;
    }

    /// <summary>The first directions of a subspace over the variables, of any length. Those beyond its rank are zero.</summary>
    public virtual Matrix Directions(Subspace subspace, int count) =>
        Weights<double>(subspace).ColumnRange(0, count).ToMatrix();

    /// <summary>How many of a subspace's directions stand clear of rounding. The others count for no subject.</summary>
    public int Rank(Subspace subspace) =>
        subspace.Values.Count(value => value > (SolvesInSingle ? 1e-7 : 1e-12) * subspace.Values[0]);

    protected static Matrix ToMatrix<T>(MatrixView<T> view)
        where T : unmanaged, INumberBase<T>
    {
        var result = new Matrix(view.Rows, view.Columns);
        Precision.Convert(view, result.View);
        return result;
    }

    /// <summary>Adds up a subject's squared scores for each of the wave's questions about one subspace.</summary>
    protected static void Record<T>(MatrixView<T> scores, Wave wave, int subspace, Matrix captured, int column)
        where T : unmanaged, INumberBase<T>
    {
        double[] sums = scores.ColumnSumsOfSquares();
        foreach (int row in wave.RowsOf(subspace))
        {
            captured[row, column] = Level1.Sum(sums.AsSpan(0, wave.Components[row]));
        }
    }

    /// <summary>The columns whose product with a subject's data gives its scores, in the precision of that product.</summary>
    protected MatrixView<T> Weights<T>(Subspace subspace)
        where T : unmanaged, INumberBase<T>
    {
        if (subspace.Weights is not T[] values)
        {
            var weights = new MatrixView<T>(
                new T[subspace.Vectors.Values.Length],
                subspace.Vectors.Rows,
                subspace.Vectors.Columns
            );
            using var scaled = new PooledMatrix<double>(weights.Rows, weights.Columns);
            subspace.Vectors.View.CopyTo(scaled.View);
            scaled.View.ScaleColumns(WeightFactors(subspace));
            Precision.Convert(scaled.View, weights);
            values = weights.Values;
            subspace.Weights = values;
        }

        return new MatrixView<T>(values, subspace.Vectors.Rows, subspace.Vectors.Columns);
    }

    /// <summary>Fills <paramref name="values"/> from the shelf, or by <paramref name="compute"/> and then onto the shelf.</summary>
    protected void Exchange<T>(int tile, Memory<T> values, Action compute)
        where T : unmanaged
    {
        string name = $"{Problem.Route}-{Problem.SubjectRank}-{tile}";
        if (_study.Shelf?.TryLoad(name, values.Span) != true)
        {
            compute();
            _study.Shelf?.Save<T>(name, values);
        }
    }

    protected void PrepareTiles()
    {
        if (!_hasAllTiles)
        {
            Compute.For(_tiles.Length, PrepareTile);
            _hasAllTiles = true;
        }
    }

    protected virtual int Order(MemberSet members) => Shape.Variables;

    protected virtual Matrix Guess(MemberSet members, Subspace parent) => parent.Vectors;

    /// <summary>Where a solve with no parent starts; null for random directions. It depends on the query alone.</summary>
    protected virtual Matrix? FirstGuess(ClusterQuery query) => null;

    /// <summary>How many columns a first guess may have. Random ones join them, to find any direction that it lacks.</summary>
    protected int GuessWidth(ClusterQuery query) =>
        LeadingEigenSolver.WidthFor(query.Components, Problem.ExtraPairs(Problem.Repeatable)) - 1;

    protected virtual void ComputeTile(int tile) { }

    /// <summary>W: the <see cref="Weights"/> of the directions on which a worth is estimated.</summary>
    protected MatrixView<T> WorthWeights<T>(WorthEstimator estimator)
        where T : unmanaged, INumberBase<T> => Weights<T>(estimator.Cluster).ColumnRange(0, estimator.Width);

    /// <summary>The own components of a run of subjects, found when their first worths are asked for.</summary>
    protected TComponents OwnComponentsOf<TComponents>(Slice run, Func<Eigenpairs[], TComponents> layOut)
        where TComponents : class =>
        _study.Derived((this, run), () => layOut(Compute.Map(run.Count, index => OwnPairs(run.First + index))));

    /// <summary>As many leading pairs of a subject's C'C or CC' as any worth needs.</summary>
    protected Eigenpairs LeadingOwnPairs(Matrix products) =>
        LeadingEigenSolver.Solve(
            products,
            Math.Min(Problem.MostComponents + WorthEstimator.OwnExtra, products.Rows),
            OwnTolerance
        );

    /// <summary>Estimates the worths of a run of subjects from their scores Z = C'W.</summary>
    protected void EstimateFromScores<T>(Slice run, WorthEstimator estimator, MatrixView<T>[] inTime)
        where T : unmanaged, INumberBase<T>
    {
        var subjects = OwnComponentsOf(run, pairs => new OwnCourses<T>(run, pairs));
        using var scores = new PooledMatrix<T>(estimator.Width, estimator.ScoreColumns(subjects));
        subjects.Score(inTime, scores.View);
        double[] captured = Array.ConvertAll(inTime, own =>
            Level1.Sum(own.ColumnRange(0, estimator.Cluster.Components).ColumnSumsOfSquares())
        );
        estimator.Estimate(subjects, scores.View, captured);
    }

    /// <summary>The cluster's matrix, of which the upper triangle is read. It is good until this thread asks for another.</summary>
    protected virtual MatrixView<double> MatrixOf(MemberSet members) =>
        throw new NotSupportedException("This route has no matrices.");

    protected abstract ClusterProduct ProductOf(MemberSet members, bool final);

    protected abstract Matrix CapturedIn(Slice slice, Wave wave);

    /// <summary>A subject's <see cref="LeadingOwnPairs"/>: over the variables on the covariance route, else over time.</summary>
    protected abstract Eigenpairs OwnPairs(int subject);

    /// <summary>Has each estimator, all of one number of components, estimate every subject of the slice.</summary>
    protected abstract void EstimateWorths(Slice slice, WorthEstimator[] estimators);

    /// <summary>The residual at which a solve stops. What a subspace captures converges with its square.</summary>
    private double Tolerance(Purpose purpose) =>
        purpose switch
        {
            Purpose.Report => 1e-10,
            Purpose.Confirm => 1e-5,

            // Reduced subjects are approximate anyway.
            _ when Problem is { Repeatable: true, SubjectRank: not null } => 1e-4,

            // The finish takes its subspaces only for estimates, and for losses that it compares with confirmed ones.
            _ when Problem is { Repeatable: true, Explored: not null } => 1e-5,

            // Products in single precision put a floor of a few parts in ten million under the residual.
            _ when SolvesInSingle => 2e-6,
            _ => 1e-7,
        };

    /// <summary>Directions beyond the rank count for nothing, and the Gram's vectors are scaled to directions of length one.</summary>
    private double[] WeightFactors(Subspace subspace)
    {
        var factors = new double[subspace.Values.Length];
        int rank = Rank(subspace);
        for (int k = 0; k < rank; k++)
        {
            factors[k] = Problem.Route == Route.Gram ? 1 / Math.Sqrt(subspace.Values[k]) : 1;
        }

        return factors;
    }

    private int ExtraPairs(Purpose purpose) => Problem.ExtraPairs(Problem.Repeatable && purpose == Purpose.Search);

    private Eigenpairs SolveDirectly(ClusterQuery query, Purpose purpose)
    {
        PrepareTiles();
        var matrix = MatrixOf(query.Members);
        if (purpose == Purpose.Confirm)
        {
            return new Eigenpairs(PartialEigen.LeadingValues(matrix, query.Components), new Matrix(0, 0));
        }

        return PartialEigen.Leading(matrix, Math.Min(matrix.Rows, query.Components + ExtraPairs(purpose)));
    }

    private bool FillTile(int tile)
    {
        ComputeTile(tile);
        return true;
    }

    private PreparedSubject Prepare(int subject)
    {
        var whole = PreparedSubject.Of(_study, Problem.Preprocessing, subject);
        return Problem.SubjectRank is { } rank ? whole.Reduce(rank, Problem.SinglePrecision) : whole;
    }
}
