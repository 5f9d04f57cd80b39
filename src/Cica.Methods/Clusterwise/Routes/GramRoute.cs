using System.Buffers;
using System.Collections.Concurrent;
using System.Numerics;
using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>
/// Works on G = C'C, the products of all time points of all subjects. A cluster's subspace is the leading pairs (w, l)
/// of its members' blocks of G, and a subject's scores are its rows of G times w / sqrt(l), so the search touches no voxel.
/// </summary>
/// <typeparam name="T">The precision in which G is computed and kept.</typeparam>
internal sealed class GramRoute<T> : SubspaceRoute
    where T : unmanaged, INumberBase<T>
{
    /// <summary>Rows of G converted at a time for a product in double precision.</summary>
    private const int ConvertedRows = 256;

    /// <summary>Each subject's columns of G. The block of two subjects is contiguous, so a cluster streams through memory.</summary>
    private readonly MatrixView<T>[] _columns;
    private readonly int[] _offsets;

    /// <summary>Room for each thread's matrix of a cluster that is solved directly.</summary>
    private readonly ConcurrentDictionary<int, double[]> _squares = new();

    public GramRoute(StudyData study, Problem problem)
        : base(study, problem)
    {
        _offsets = new int[Shape.Subjects + 1];
        for (int subject = 0; subject < Shape.Subjects; subject++)
        {
            _offsets[subject + 1] = _offsets[subject] + Shape.Times[subject];
        }

        int order = _offsets[^1];
        _columns =
        [
            .. Shape.Times.Select(times => new MatrixView<T>(LargeArray.Uninitialized<T>(order * times), order, times)),
        ];
    }

    public override Matrix Directions(Subspace subspace)
    {
        var weights = base.Directions(subspace);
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
        int row = 0,
            parentRow = 0,
            next = 0;
        double[] lengths = [.. parent.Values.Select(value => Math.Sqrt(Math.Max(value, 0)))];
        foreach (int member in members.Subjects)
        {
            for (; next < parent.Members.Count && parent.Members.Subjects[next] < member; next++)
            {
                parentRow += Shape.Times[parent.Members.Subjects[next]];
            }

            bool stayed = next < parent.Members.Count && parent.Members.Subjects[next] == member;
            var scores = stayed
                ? parent.Vectors.View.RowRange(parentRow, Shape.Times[member]).ToMatrix()
                : ToMatrix(Scores(new Slice(member, 1), parent));
            if (stayed)
            {
                scores.ScaleColumns(lengths);
            }

            scores.View.CopyTo(guess.View.RowRange(row, scores.Rows));
            row += scores.Rows;
        }

        return guess;
    }

    protected override ClusterProduct ProductOf(MemberSet members, bool final)
    {
        var runs = Runs(members);
        if (final || typeof(T) == typeof(double))
        {
            return (block, product) => Multiply(runs, members, block, product);
        }

        return (block, product) =>
        {
            int size = block.Rows * block.Columns;
            T[] buffer = ArrayPool<T>.Shared.Rent(2 * size);
            var both = new MatrixView<T>(buffer, 2 * block.Rows, block.Columns);
            MatrixView<T> narrow = both.RowRange(0, block.Rows),
                result = both.RowRange(block.Rows, block.Rows);
            Precision.Convert(block, narrow);
            Multiply(runs, members, narrow, result);
            Precision.Convert(result, product);
            ArrayPool<T>.Shared.Return(buffer);
        };
    }

    protected override Matrix CapturedIn(Slice slice, Wave wave)
    {
        var captured = new Matrix(wave.Components.Length, slice.Count);
        Compute.For(wave.Subspaces.Count, index =>
        {
            var scores = Scores(slice, wave.Subspaces[index]);
            foreach (int subject in slice.Subjects)
            {
                var own = scores.RowRange(_offsets[subject] - _offsets[slice.First], Shape.Times[subject]);
                Record(own, wave, index, captured, subject - slice.First);
            }
        });
        return captured;
    }

    protected override Matrix OwnProducts(int subject) =>
        ToMatrix(_columns[subject].RowRange(_offsets[subject], Shape.Times[subject]));

    protected override MatrixView<double> MatrixOf(MemberSet members)
    {
        int order = Order(members);
        double[] buffer = _squares.GetOrAdd(Environment.CurrentManagedThreadId, _ =>
            new double[PartialEigen.BestUpTo * PartialEigen.BestUpTo]
        );
        var matrix = new MatrixView<double>(buffer, order, order);
        var runs = Runs(members);
        int column = 0;
        foreach (int subject in members.Subjects)
        {
            int row = 0;
            foreach (var run in runs.TakeWhile(run => run.First <= subject))
            {
                var block = _columns[subject].RowRange(_offsets[run.First], Rows(run));
                Precision.Convert(block, matrix.Block(row, column, block.Rows, block.Columns));
                row += block.Rows;
            }

            column += Shape.Times[subject];
        }

        return matrix;
    }

    // With the scores Z = C'W, the moments are Z'Z and Z' (C'C) Z.
    protected override void AddMoments(Slice slice, Subspace[] clusters, WorthEstimator[] estimators)
    {
        foreach (var (cluster, estimator) in clusters.Zip(estimators))
        {
            var weights = WorthWeights<T>(cluster);
            using var all = new PooledMatrix<T>(Rows(slice), weights.Columns);
            Multiply([slice], cluster.Members, weights, all.View);
            foreach (int subject in slice.Subjects)
            {
                var scores = all.View.RowRange(_offsets[subject] - _offsets[slice.First], Shape.Times[subject]);
                using var image = new PooledMatrix<T>(scores.Rows, scores.Columns);
                Gemm.Multiply(_columns[subject].RowRange(_offsets[subject], scores.Rows), scores, image.View);
                estimator.Add(new Moment<T>(scores, scores), new Moment<T>(scores, image.View), SquaredNorm(subject));
            }
        }
    }

    /// <summary>Tile (a, b), with b up to a, holds the products of two slices. They are numbered row by row.</summary>
    protected override void ComputeTile(int tile)
    {
        int a = (int)((Math.Sqrt((8.0 * tile) + 1) - 1) / 2);
        Slice left = Shape.Slices[a],
            right = Shape.Slices[tile - (a * (a + 1) / 2)];
        T[] buffer = ArrayPool<T>.Shared.Rent(Rows(left) * Rows(right));
        var products = new MatrixView<T>(buffer, Rows(left), Rows(right));
        Exchange(tile, buffer.AsMemory(0, products.Rows * products.Columns), () =>
            MultiplySlices(left, right, products)
        );
        Scatter(products, left, right);
        if (left != right)
        {
            Scatter(products.T, right, left);
        }

        ArrayPool<T>.Shared.Return(buffer);
    }

    /// <summary>The members in runs of consecutive subjects, whose rows of G adjoin.</summary>
    private static List<Slice> Runs(MemberSet members)
    {
        var runs = new List<Slice>();
        foreach (int member in members.Subjects)
        {
            if (runs is [.., var last] && last.First + last.Count == member)
            {
                runs[^1] = last with { Count = last.Count + 1 };
            }
            else
            {
                runs.Add(new Slice(member, 1));
            }
        }

        return runs;
    }

    /// <summary>product += rows block, converting the rows of G where the product is wider than they are.</summary>
    private static void AddProduct<TWork>(MatrixView<T> rows, MatrixView<TWork> block, MatrixView<TWork> product)
        where TWork : unmanaged, INumberBase<TWork>
    {
        if (rows is MatrixView<TWork> same)
        {
            Gemm.Add(TWork.One, same, block, product);
            return;
        }

        TWork[] buffer = ArrayPool<TWork>.Shared.Rent(ConvertedRows * rows.Columns);
        for (int first = 0; first < rows.Rows; first += ConvertedRows)
        {
            var converted = new MatrixView<TWork>(buffer, Math.Min(ConvertedRows, rows.Rows - first), rows.Columns);
            Precision.Convert(rows.RowRange(first, converted.Rows), converted);
            Gemm.Add(TWork.One, converted, block, product.RowRange(first, converted.Rows));
        }

        ArrayPool<TWork>.Shared.Return(buffer);
    }

    private int Rows(Slice slice) => _offsets[slice.First + slice.Count] - _offsets[slice.First];

    /// <summary>product = G[rows, columns] block, by blocks of G where they lie.</summary>
    private void Multiply<TWork>(
        List<Slice> rows,
        MemberSet columns,
        MatrixView<TWork> block,
        MatrixView<TWork> product
    )
        where TWork : unmanaged, INumberBase<TWork>
    {
        product.Clear();
        int depth = 0;
        foreach (int subject in columns.Subjects)
        {
            int row = 0;
            foreach (var run in rows)
            {
                AddProduct(
                    _columns[subject].RowRange(_offsets[run.First], Rows(run)),
                    block.RowRange(depth, Shape.Times[subject]),
                    product.RowRange(row, Rows(run))
                );
                row += Rows(run);
            }

            depth += Shape.Times[subject];
        }
    }

    private MatrixView<T> Scores(Slice slice, Subspace subspace)
    {
        var weights = Weights<T>(subspace);
        var scores = new MatrixView<T>(new T[Rows(slice) * weights.Columns], Rows(slice), weights.Columns);
        Multiply([slice], subspace.Members, weights, scores);
        return scores;
    }

    private void MultiplySlices(Slice left, Slice right, MatrixView<T> products)
    {
        using PanelBuffer<T> leftPanel = new(Rows(left)),
            rightPanel = new(left == right ? 0 : Rows(right));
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

    private MatrixView<T> ReadPanel(Slice slice, int panel, PanelBuffer<T> buffer)
    {
        var view = buffer.View.ColumnRange(0, Subject(slice.First).Panel(panel).Count);
        Compute.For(slice.Count, index =>
        {
            int subject = slice.First + index;
            Subject(subject)
                .Read(panel, view.RowRange(_offsets[subject] - _offsets[slice.First], Shape.Times[subject]));
        });
        return view;
    }

    private void Scatter(MatrixView<T> products, Slice rows, Slice columns)
    {
        foreach (int subject in columns.Subjects)
        {
            products
                .ColumnRange(_offsets[subject] - _offsets[columns.First], Shape.Times[subject])
                .CopyTo(_columns[subject].RowRange(_offsets[rows.First], products.Rows));
        }
    }
}
