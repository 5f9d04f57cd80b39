using System.Collections.Concurrent;
using System.Numerics;
using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>A route that has the products of any two subjects' time points at hand.</summary>
internal interface IHasGram
{
    /// <summary>Writes as much of C'C of two subjects as there is room for, from their first time points on.</summary>
    void ReadProducts(int first, int second, MatrixView<double> into);
}

/// <summary>
/// Works on G = C'C, the products of all time points of all subjects. A cluster's subspace is the leading pairs (w, l)
/// of its members' blocks of G, and a subject's scores are its rows of G times w / sqrt(l), so the search touches no voxel.
/// </summary>
/// <typeparam name="T">The precision in which G is computed and kept.</typeparam>
internal sealed class GramRoute<T> : SubspaceRoute, IHasGram
    where T : unmanaged, INumberBase<T>
{
    /// <summary>The study's directions only start other solves, so they may be rough.</summary>
    private const double StudyTolerance = 3e-3;

    private readonly GramMatrix<T> _gram;

    /// <summary>The scores of all time points on the leading directions of the whole study.</summary>
    private readonly Lazy<Matrix> _studyScores;

    /// <summary>Room for each thread's matrix of a cluster that is solved directly.</summary>
    private readonly ConcurrentDictionary<int, double[]> _squares = new();

    public GramRoute(StudyData study, Problem problem)
        : base(study, problem)
    {
        _gram = new GramMatrix<T>(Shape.Times);
        _studyScores = new(FindStudyScores);
    }

    public void ReadProducts(int first, int second, MatrixView<double> into)
    {
        PrepareTiles();
        Precision.Convert(_gram.Block(first, second).Block(0, 0, into.Rows, into.Columns), into);
    }

    public override Matrix Directions(Subspace subspace, int count)
    {
        var weights = base.Directions(subspace, count);
        var directions = new Matrix(Shape.Variables, weights.Columns);
        int row = 0;
        foreach (int member in subspace.Members.Subjects)
        {
            Subject(member).AddCombination(weights.View.RowRange(row, Shape.Times[member]), directions);
            row += Shape.Times[member];
        }

        return directions;
    }

    protected override int Order(MemberSet members) => members.Subjects.Sum(member => Shape.Times[member]);

    // The parent's directions, seen from the new members' time points.
    protected override Matrix Guess(MemberSet members, Subspace parent)
    {
        var guess = new Matrix(Order(members), parent.Values.Length);
        double[] lengths = LengthsOf(parent.Values);
        int row = 0;
        int parentRow = 0;
        int next = 0;
        foreach (int member in members.Subjects)
        {
            for (; next < parent.Members.Count && parent.Members.Subjects[next] < member; next++)
            {
                parentRow += Shape.Times[parent.Members.Subjects[next]];
            }

            var own = guess.View.RowRange(row, Shape.Times[member]);
            if (parent.Members.Contains(member))
            {
                parent.Vectors.View.RowRange(parentRow, own.Rows).CopyTo(own);
                own.ScaleColumns(lengths);
            }
            else
            {
                using var scores = Scores(new Slice(member, 1), parent, own.Columns);
                Precision.Convert(scores.View, own);
            }

            row += own.Rows;
        }

        return guess;
    }

    // Real clusters differ little, so the best subspace within the study's leading directions is near the true one.
    protected override Matrix? FirstGuess(ClusterQuery query)
    {
        if (Problem is not { Repeatable: true, SubjectRank: not null })
        {
            return null;
        }

        var all = _studyScores.Value;
        int[] rows = _gram.RowsOf(query.Members.Subjects);
        using var scores = new PooledMatrix<double>(rows.Length, all.Columns);
        Gathering.Rows(all.View, rows, scores.View);
        var within = PartialEigen.Leading(Dense.Gram(scores.View.T), Math.Min(GuessWidth(query), all.Columns));
        return Dense.Multiply(scores.View, within.Vectors);
    }

    protected override ClusterProduct ProductOf(MemberSet members, bool final)
    {
        int[] rows = _gram.RowsOf(members.Subjects);
        if (final || typeof(T) == typeof(double))
        {
            return (block, product) => _gram.Multiply(rows, members, block, product);
        }

        return (block, product) =>
        {
            using var narrow = new PooledMatrix<T>(block.Rows, block.Columns);
            using var result = new PooledMatrix<T>(block.Rows, block.Columns);
            Precision.Convert(block, narrow.View);
            _gram.Multiply(rows, members, narrow.View, result.View);
            Precision.Convert(result.View, product);
        };
    }

    protected override Matrix CapturedIn(Slice slice, Wave wave)
    {
        var captured = new Matrix(wave.Components.Length, slice.Count);
        Compute.For(wave.Subspaces.Count, index =>
        {
            var subspace = wave.Subspaces[index];
            using var scores = Scores(slice, subspace, subspace.Components);
            foreach (int subject in slice.Subjects)
            {
                Record(_gram.PartOf(subject, slice, scores.View), wave, index, captured, subject - slice.First);
            }
        });
        return captured;
    }

    protected override Eigenpairs OwnPairs(int subject) => LeadingOwnPairs(ToMatrix(_gram.Block(subject, subject)));

    protected override MatrixView<double> MatrixOf(MemberSet members)
    {
        int order = Order(members);
        double[] buffer = _squares.GetOrAdd(Environment.CurrentManagedThreadId, _ =>
            new double[PartialEigen.BestUpTo * PartialEigen.BestUpTo]
        );
        var matrix = new MatrixView<double>(buffer, order, order);
        _gram.ReadUpper(members, matrix);
        return matrix;
    }

    protected override void EstimateWorths(Slice slice, WorthEstimator[] estimators) =>
        Compute.For(estimators.Length, index =>
        {
            var estimator = estimators[index];
            using var scores = Scores(slice, estimator.Cluster, estimator.Width);
            foreach (var run in OwnComponents<T>.Runs(slice))
            {
                var own = run.Subjects.Select(subject => _gram.PartOf(subject, slice, scores.View));
                EstimateFromScores(run, estimator, [.. own]);
            }
        });

    /// <summary>Tile (a, b), with b up to a, holds the products of two slices. They are numbered row by row.</summary>
    protected override void ComputeTile(int tile)
    {
        int a = (int)((Math.Sqrt((8.0 * tile) + 1) - 1) / 2);
        var left = Shape.Slices[a];
        var right = Shape.Slices[tile - (a * (a + 1) / 2)];
        using var buffer = new PooledMatrix<T>(_gram.RowCount(left), _gram.RowCount(right));
        var products = buffer.View;
        Exchange(tile, products.Values.AsMemory(0, products.Rows * products.Columns), () =>
            MultiplySlices(left, right, products)
        );
        _gram.Write(left, right, products);
        if (left != right)
        {
            _gram.Write(right, left, products.T);
        }
    }

    private static double[] LengthsOf(double[] eigenvalues) =>
        Array.ConvertAll(eigenvalues, value => Math.Sqrt(Math.Max(value, 0)));

    private Matrix FindStudyScores()
    {
        var everyone = new MemberSet([.. Enumerable.Range(0, Shape.Subjects)]);
        int order = Order(everyone);
        int wanted = Math.Min(order, 2 * (Problem.MostComponents + WorthEstimator.Extra));
        using var solver = new LeadingEigenSolver(order, wanted, StudyTolerance);
        var pairs = solver.Run(ProductOf(everyone, final: false).Invoke);
        pairs.Vectors.ScaleColumns(LengthsOf(pairs.Values));
        return pairs.Vectors;
    }

    /// <summary>Z = C'W for the subjects of a slice, on the first directions of a subspace.</summary>
    private PooledMatrix<T> Scores(Slice slice, Subspace subspace, int directions)
    {
        var scores = new PooledMatrix<T>(_gram.RowCount(slice), directions);
        var weights = Weights<T>(subspace).ColumnRange(0, directions);
        _gram.Multiply(_gram.RowsOf(slice.Subjects), subspace.Members, weights, scores.View);
        return scores;
    }

    private void MultiplySlices(Slice left, Slice right, MatrixView<T> products)
    {
        using var leftPanel = CenteredSamples.RentPanel<T>(products.Rows);
        using var rightPanel = CenteredSamples.RentPanel<T>(left == right ? 0 : products.Columns);
        products.Clear();
        for (int panel = 0; panel < Subject(left.First).Panels; panel++)
        {
            if (left == right)
            {
                Gemm.AddLowerGram(ReadPanel(left, panel, leftPanel), products);
            }
            else
            {
                Gemm.Add(T.One, ReadPanel(left, panel, leftPanel), ReadPanel(right, panel, rightPanel).T, products);
            }
        }

        if (left == right)
        {
            Gemm.MirrorLower(products);
        }
    }

    private MatrixView<T> ReadPanel(Slice slice, int panel, PooledMatrix<T> buffer)
    {
        var view = buffer.View.ColumnRange(0, Subject(slice.First).Panel(panel).Count);
        Compute.For(slice.Count, index =>
        {
            int subject = slice.First + index;
            Subject(subject).Read(panel, _gram.PartOf(subject, slice, view));
        });
        return view;
    }
}
