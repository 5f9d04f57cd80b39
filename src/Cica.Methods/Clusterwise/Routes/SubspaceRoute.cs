using System.Numerics;
using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>Writes a cluster's matrix times its first argument to its second.</summary>
internal delegate void ClusterProduct(MatrixView<double> block, MatrixView<double> product);

/// <summary>
/// One silo's way to the subspaces of clusters, and to how well each subject lies in them. The rotation to independent
/// components never changes the loss, so this is all that the search needs.
/// </summary>
internal abstract class SubspaceRoute
{
    /// <summary>The residual of a subspace that is reported. The loss converges with its square.</summary>
    private const double FinalTolerance = 1e-10;

    private readonly StudyData _study;
    private readonly Lazy<PreparedSubject>[] _subjects;
    private readonly Lazy<bool>[] _tiles;
    private readonly Lazy<MoveBound>[] _bounds;

    protected SubspaceRoute(StudyData study, Problem problem)
    {
        (_study, Problem) = (study, problem);
        Shape = Problem.ShapeOf(study.Shape, problem.Preprocessing, problem.SubjectRank);
        Solved = new(problem.CacheBytes);
        var subjects = Enumerable.Range(0, Shape.Subjects);
        _subjects = [.. subjects.Select(subject => new Lazy<PreparedSubject>(() => Prepare(subject)))];
        _bounds = [.. subjects.Select(subject => new Lazy<MoveBound>(() => new MoveBound(OwnProducts(subject))))];
        _tiles =
        [
            .. Enumerable
                .Range(0, TileCount(problem.Route, Shape))
                .Select(tile => new Lazy<bool>(() => FillTile(tile))),
        ];
    }

    public Problem Problem { get; }

    public ByteCache<MemberSet, Subspace> Solved { get; }

    /// <summary>After preprocessing and reduction. Its slices are those of the tiles, not of the subject grains.</summary>
    protected StudyShape Shape { get; }

    public static SubspaceRoute Of(StudyData study, Problem problem) =>
        study.Derived<SubspaceRoute>(
            problem,
            () =>
                problem switch
                {
                    { Route: Route.Covariance } => new CovarianceRoute(study, problem),
                    { Route: Route.Gram, SinglePrecision: true } => new GramRoute<float>(study, problem),
                    { Route: Route.Gram } => new GramRoute<double>(study, problem),
                    _ => new StreamingRoute(study, problem),
                }
        );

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

    /// <summary>A solver for a cluster, warmly started if <paramref name="parent"/> is given.</summary>
    public LeadingEigenSolver Begin(ClusterQuery query, Subspace? parent, bool final)
    {
        PrepareTiles();

        // Products in single precision put a floor of a few parts in ten million under the residual.
        double tolerance =
            final ? FinalTolerance
            : Problem.SinglePrecision ? 2e-6
            : 1e-7;
        var guess = parent is null ? null : Guess(query.Members, parent);
        return new LeadingEigenSolver(Order(query.Members), query.Components, tolerance, guess);
    }

    /// <summary>Solves a cluster on this silo alone.</summary>
    public Subspace Solve(ClusterQuery query, Subspace? parent, bool final)
    {
        using var solver = Begin(query, parent, final);
        var pairs = solver.Run(ProductOf(query.Members, final).Invoke);
        return new Subspace(query.Members, query.Components, pairs.Values, pairs.Vectors);
    }

    /// <summary>The sum of squares of each subject of a slice (columns) that lies in each subspace of a wave (rows).</summary>
    public Matrix Captured(Slice slice, Wave wave)
    {
        PrepareTiles();
        return CapturedIn(slice, wave);
    }

    /// <summary>
    /// For each subject (columns), an upper bound on the change in what each cluster (rows) captures when the subject
    /// joins it, or leaves it if it is a member.
    /// </summary>
    public Matrix BoundMoves(IReadOnlyList<int> subjects, IReadOnlyList<Subspace> clusters, int components)
    {
        PrepareTiles();
        return Matrix.FromColumns(
            Compute.Map(
                subjects.Count,
                index =>
                {
                    int subject = subjects[index];
                    return Moments(subject, clusters)
                        .Select(
                            (moments, r) =>
                                _bounds[subject]
                                    .Value.Change(
                                        clusters[r],
                                        components,
                                        moments,
                                        clusters[r].Members.Contains(subject)
                                    )
                        )
                        .ToArray();
                }
            )
        );
    }

    /// <summary>The converged directions of a subspace over the variables, of any length. Those beyond its rank are zero.</summary>
    public virtual Matrix Directions(Subspace subspace) =>
        Weights<double>(subspace).ColumnRange(0, subspace.Components).ToMatrix();

    /// <summary>How many of a subspace's directions stand clear of rounding. The others count for no subject.</summary>
    public int Rank(Subspace subspace) =>
        subspace.Values.Count(value => value > (Problem.SinglePrecision ? 1e-7 : 1e-12) * subspace.Values[0]);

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
            int rank = Rank(subspace);
            var scaled = subspace.Vectors.Clone();
            scaled.ScaleColumns(
                [
                    .. subspace.Values.Select(
                        (value, k) =>
                            k >= rank ? 0
                            : Problem.Route == Route.Gram ? 1 / Math.Sqrt(value)
                            : 1
                    ),
                ]
            );
            subspace.Weights = values = Precision.Copy<T>(scaled).Values;
        }

        return new MatrixView<T>(values, subspace.Vectors.Rows, subspace.Vectors.Columns);
    }

    /// <summary>Fills <paramref name="values"/> from the shelf, or by <paramref name="compute"/> and then onto the shelf.</summary>
    protected void Share<T>(int tile, Memory<T> values, Action compute)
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

    protected abstract ClusterProduct ProductOf(MemberSet members, bool final);

    protected abstract Matrix CapturedIn(Slice slice, Wave wave);

    /// <summary>C'C or CC' of one subject, whichever is at hand.</summary>
    protected abstract Matrix OwnProducts(int subject);

    protected abstract IEnumerable<SubjectMoments> Moments(int subject, IReadOnlyList<Subspace> clusters);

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
        return Problem.SubjectRank is { } rank ? whole.Reduce(rank) : whole;
    }
}
