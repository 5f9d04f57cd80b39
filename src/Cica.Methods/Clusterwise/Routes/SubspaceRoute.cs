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
    /// <summary>Clusters whose worths are taken together: enough for a fast product, and their moments stay in the cache.</summary>
    public const int WorthBatch = 12;

    private readonly StudyData _study;
    private readonly Lazy<PreparedSubject>[] _subjects;
    private readonly Lazy<bool>[] _tiles;
    private readonly ByteCache<(MemberSet, int), Subspace> _solved;
    private readonly Lazy<double>[] _squaredNorms;

    protected SubspaceRoute(StudyData study, Problem problem)
    {
        (_study, Problem) = (study, problem);
        Shape = Problem.ShapeOf(study.Shape, problem.Preprocessing, problem.SubjectRank);
        _solved = new(problem.CacheBytes);
        var subjects = Enumerable.Range(0, Shape.Subjects);
        _subjects = [.. subjects.Select(subject => new Lazy<PreparedSubject>(() => Prepare(subject)))];
        _squaredNorms = [.. subjects.Select(subject => new Lazy<double>(() => OwnProducts(subject).SumOfSquares()))];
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

        var guess = parent is null ? null : Guess(query.Members, parent);
        return new LeadingEigenSolver(
            Order(query.Members),
            query.Components,
            Tolerance(purpose),
            guess,
            ExtraPairs(purpose)
        );
    }

    /// <summary>Solves a cluster on this silo alone.</summary>
    public Subspace Solve(ClusterQuery query, Subspace? parent, Purpose purpose)
    {
        var pairs = SolvesDirectly(query.Members) ? SolveDirectly(query, purpose) : Iterate(query, parent, purpose);
        return new Subspace(query.Members, query.Components, pairs.Values, pairs.Vectors);
    }

    /// <summary>The sum of squares of each subject of a slice (columns) that lies in each subspace of a wave (rows).</summary>
    public Matrix Captured(Slice slice, Wave wave)
    {
        PrepareTiles();
        return CapturedIn(slice, wave);
    }

    /// <summary>What each subject of a slice (columns) is worth to each of the clusters (rows).</summary>
    /// <param name="slice">The subjects.</param>
    /// <param name="clusters">The clusters.</param>
    /// <param name="asked">For each cluster, <see cref="ClusterQuery.Asked"/>. Only the covariance route can save work by it.</param>
    public WorthTable Worth(Slice slice, IReadOnlyList<Subspace> clusters, IReadOnlyList<MemberSet?>? asked = null)
    {
        PrepareTiles();
        asked = Problem.Route == Route.Covariance ? asked : null;
        var table = WorthTable.Empty(clusters.Count, slice.Count);
        int[][] batches = [.. Enumerable.Range(0, clusters.Count).Chunk(WorthBatch)];
        Compute.For(batches.Length, batch =>
        {
            int[] rows = batches[batch];
            WorthEstimator[] estimators =
            [
                .. rows.Select(row => new WorthEstimator(clusters[row], table, row, slice, asked?[row])),
            ];
            AddMoments(slice, [.. rows.Select(row => clusters[row])], estimators);
        });
        return table;
    }

    /// <summary>The converged directions of a subspace over the variables, of any length. Those beyond its rank are zero.</summary>
    public virtual Matrix Directions(Subspace subspace) =>
        Weights<double>(subspace).ColumnRange(0, subspace.Components).ToMatrix();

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

    protected virtual int Order(MemberSet members) => Shape.Variables;

    protected virtual Matrix Guess(MemberSet members, Subspace parent) => parent.Vectors;

    protected virtual void ComputeTile(int tile) { }

    /// <summary>The sum of the squares of the entries of a subject's covariance.</summary>
    protected double SquaredNorm(int subject) => _squaredNorms[subject].Value;

    /// <summary>W: the <see cref="Weights"/> of the directions on which a worth is estimated.</summary>
    protected MatrixView<T> WorthWeights<T>(Subspace cluster)
        where T : unmanaged, INumberBase<T> => Weights<T>(cluster).ColumnRange(0, WorthEstimator.Width(cluster));

    /// <summary>The cluster's matrix, of which the upper triangle is read. It is good until this thread asks for another.</summary>
    protected virtual MatrixView<double> MatrixOf(MemberSet members) =>
        throw new NotSupportedException("This route has no matrices.");

    protected abstract ClusterProduct ProductOf(MemberSet members, bool final);

    protected abstract Matrix CapturedIn(Slice slice, Wave wave);

    /// <summary>C'C or CC' of one subject, whichever is at hand.</summary>
    protected abstract Matrix OwnProducts(int subject);

    /// <summary>Gives each cluster's estimator the moments of every subject of the slice, in turn.</summary>
    protected abstract void AddMoments(Slice slice, Subspace[] clusters, WorthEstimator[] estimators);

    /// <summary>The residual at which a solve stops. What a subspace captures converges with its square.</summary>
    private double Tolerance(Purpose purpose) =>
        purpose switch
        {
            Purpose.Report => 1e-10,
            Purpose.Confirm => 1e-5,

            // Reduced subjects are approximate anyway.
            _ when Problem is { Repeatable: true, SubjectRank: not null } => 1e-4,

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

    private Eigenpairs Iterate(ClusterQuery query, Subspace? parent, Purpose purpose)
    {
        using var solver = Begin(query, parent, purpose);
        return solver.Run(ProductOf(query.Members, final: purpose == Purpose.Report).Invoke);
    }

    private void PrepareTiles()
    {
        if (!Array.TrueForAll(_tiles, tile => tile.IsValueCreated))
        {
            Compute.For(_tiles.Length, PrepareTile);
        }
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
