using System.Buffers;
using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>
/// Works on each subject's covariance E = CC', kept as its lower triangle. A cluster's subspace is the leading pairs of
/// its members' sum, and what it captures of a subject is the inner product of E with the projector UU'.
/// </summary>
internal sealed class CovarianceRoute : SubspaceRoute
{
    /// <summary>For each slice, a row for each subject.</summary>
    private readonly Matrix[] _triangles;

    private readonly Array?[] _unpacked;

    /// <summary>A full matrix for each thread, which works on one at a time.</summary>
    private readonly ConcurrentDictionary<int, Matrix> _squares = new();

    public CovarianceRoute(StudyData study, Problem problem)
        : base(study, problem)
    {
        _triangles = new Matrix[Shape.Slices.Count];
        _unpacked = new Array?[Shape.Subjects];
    }

    private int TriangleLength => Shape.Variables * (Shape.Variables + 1) / 2;

    protected override void ComputeTile(int tile)
    {
        var slice = Shape.Slices[tile];
        var rows = new Matrix(
            slice.Count,
            TriangleLength,
            LargeArray.Uninitialized<double>(checked(slice.Count * TriangleLength))
        );
        Exchange(tile, rows.Values.AsMemory(), () => Compute.For(slice.Count, index =>
            {
                var covariance = Square();
                Subject(slice.First + index).WriteLowerCovariance(covariance);
                Pack(covariance, 1, rows.Row(index));
            }));
        _triangles[tile] = rows;
    }

    protected override MatrixView<double> MatrixOf(MemberSet members)
    {
        double[] buffer = ArrayPool<double>.Shared.Rent(TriangleLength);
        var sum = buffer.AsSpan(0, TriangleLength);
        Sum(members, sum);
        var covariance = Square();
        Unpack(sum, covariance.View);
        ArrayPool<double>.Shared.Return(buffer);
        return covariance;
    }

    protected override ClusterProduct ProductOf(MemberSet members, bool final)
    {
        var covariance = MatrixOf(members);
        return (block, product) => Gemm.Multiply(covariance, block, product);
    }

    protected override Matrix CapturedIn(Slice slice, Wave wave)
    {
        var projectors = new Matrix(wave.Components.Length, TriangleLength, wave.Shared(() => Projectors(wave).Values));
        var captured = new Matrix(projectors.Rows, slice.Count);
        for (int subject = slice.First, count; subject < slice.First + slice.Count; subject += count)
        {
            var tile = Shape.Slices[Shape.SliceOf(subject)];
            count = Math.Min(tile.First + tile.Count, slice.First + slice.Count) - subject;
            var rows = _triangles[Shape.SliceOf(subject)].View.RowRange(subject - tile.First, count);
            Gemm.Add(1.0, projectors.View, rows.T, captured.View.ColumnRange(subject - slice.First, count));
        }

        return captured;
    }

    protected override Matrix OwnProducts(int subject)
    {
        var covariance = Square();
        Unpack(Triangle(subject), covariance.View);
        return covariance;
    }

    protected override void AddMoments(Slice slice, Subspace[] clusters, WorthEstimator[] estimators)
    {
        if (Problem.SinglePrecision)
        {
            AddMoments<float>(slice, clusters, estimators);
        }
        else
        {
            AddMoments<double>(slice, clusters, estimators);
        }
    }

    private static void Unpack<T>(ReadOnlySpan<double> triangle, MatrixView<T> symmetric)
        where T : unmanaged, INumberBase<T>
    {
        for (int row = 0; row < symmetric.Rows; row++)
        {
            Precision.Convert(triangle.Slice(row * (row + 1) / 2, row + 1), symmetric.Row(row));
        }

        Gemm.MirrorLower(symmetric);
    }

    /// <summary>Writes the lower triangle row by row, with the entries off the diagonal times a weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack(MatrixView<double> symmetric, double weight, Span<double> triangle)
    {
        for (int row = 0, at = 0; row < symmetric.Rows; at += ++row)
        {
            triangle.Slice(at, row).Clear();
            Level1.AddScaled(triangle.Slice(at, row), weight, symmetric.Row(row));
            triangle[at + row] = symmetric[row, row];
        }
    }

    /// <summary>Four members at a time, since the processor fetches several streams faster than one.</summary>
    private void Sum(MemberSet members, Span<double> sum)
    {
        sum.Clear();
        ReadOnlySpan<int> left = members.Subjects;
        for (; left.Length >= 4; left = left[4..])
        {
            Level1.AddFour(sum, Triangle(left[0]), Triangle(left[1]), Triangle(left[2]), Triangle(left[3]));
        }

        foreach (int member in left)
        {
            Level1.AddScaled(sum, 1, Triangle(member));
        }
    }

    private Matrix Square() =>
        _squares.GetOrAdd(Environment.CurrentManagedThreadId, _ => new Matrix(Shape.Variables, Shape.Variables));

    private Span<double> Triangle(int subject) =>
        _triangles[Shape.SliceOf(subject)].Row(subject - Shape.Slices[Shape.SliceOf(subject)].First);

    /// <summary>One product gives EW for all the clusters, side by side.</summary>
    private void AddMoments<T>(Slice slice, Subspace[] clusters, WorthEstimator[] estimators)
        where T : unmanaged, INumberBase<T>
    {
        int variables = Shape.Variables;
        int columns = clusters.Sum(WorthEstimator.Width);
        using var bases = new PooledMatrix<T>(variables, columns);
        using var images = new PooledMatrix<T>(variables, columns);

        int[] laidOut = [];
        int used = 0;
        foreach (int subject in slice.Subjects)
        {
            int[] asking = [.. Enumerable.Range(0, clusters.Length).Where(r => estimators[r].IsNext(subject))];
            if (asking.Length == 0)
            {
                continue;
            }

            if (!asking.AsSpan().SequenceEqual(laidOut))
            {
                used = LayOut(asking.Select(r => clusters[r]), bases.View);
                laidOut = asking;
            }

            Gemm.Multiply(Unpacked<T>(subject), bases.View.ColumnRange(0, used), images.View.ColumnRange(0, used));
            int first = 0;
            foreach (int r in asking)
            {
                var basis = WorthWeights<T>(clusters[r]);
                var image = images.View.ColumnRange(first, basis.Columns);
                estimators[r].Add(new Moment<T>(basis, image), new Moment<T>(image, image), SquaredNorm(subject));
                first += basis.Columns;
            }
        }
    }

    /// <summary>The whole of E in the precision of the worths, made when the first is asked for.</summary>
    private MatrixView<T> Unpacked<T>(int subject)
        where T : unmanaged, INumberBase<T>
    {
        int variables = Shape.Variables;
        if (Volatile.Read(ref _unpacked[subject]) is not T[] values)
        {
            values = GC.AllocateUninitializedArray<T>(variables * variables);
            Unpack(Triangle(subject), new MatrixView<T>(values, variables, variables));
            Volatile.Write(ref _unpacked[subject], values);
        }

        return new MatrixView<T>(values, variables, variables);
    }

    /// <summary>Copies the clusters' W side by side, and returns how many columns they take.</summary>
    private int LayOut<T>(IEnumerable<Subspace> clusters, MatrixView<T> into)
        where T : unmanaged, INumberBase<T>
    {
        int used = 0;
        foreach (var weights in clusters.Select(WorthWeights<T>))
        {
            weights.CopyTo(into.ColumnRange(used, weights.Columns));
            used += weights.Columns;
        }

        return used;
    }

    /// <summary>A packed projector for each question, doubled off the diagonal to stand for the upper triangle too.</summary>
    private Matrix Projectors(Wave wave)
    {
        var projectors = new Matrix(
            wave.Components.Length,
            TriangleLength,
            LargeArray.Uninitialized<double>(wave.Components.Length * TriangleLength)
        );
        var projector = Square();
        foreach (var (index, subspace) in wave.Subspaces.Index())
        {
            int included = 0;
            projector.View.Clear();
            foreach (int row in wave.RowsOf(index).OrderBy(row => wave.Components[row]))
            {
                Gemm.AddLowerGram(
                    Weights<double>(subspace).ColumnRange(included, wave.Components[row] - included),
                    projector.View
                );
                included = wave.Components[row];
                Pack(projector, 2, projectors.Row(row));
            }
        }

        return projectors;
    }
}
