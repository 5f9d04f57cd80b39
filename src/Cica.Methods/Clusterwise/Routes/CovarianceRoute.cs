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

    /// <summary>A full matrix for each thread, which works on one at a time.</summary>
    private readonly ConcurrentDictionary<int, Matrix> _squares = new();

    public CovarianceRoute(StudyData study, Problem problem)
        : base(study, problem)
    {
        _triangles = new Matrix[Shape.Slices.Count];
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
        var projectors = new Matrix(wave.Components.Length, TriangleLength, wave.Shared(() => Projectors(wave)));
        var captured = new Matrix(projectors.Rows, slice.Count);
        int end = slice.First + slice.Count;
        int subject = slice.First;
        while (subject < end)
        {
            int tile = Shape.SliceOf(subject);
            int skipped = subject - Shape.Slices[tile].First;
            int count = Math.Min(Shape.Slices[tile].Count - skipped, end - subject);
            var triangles = _triangles[tile].View.RowRange(skipped, count);
            Gemm.Add(1.0, projectors.View, triangles.T, captured.View.ColumnRange(subject - slice.First, count));
            subject += count;
        }

        return captured;
    }

    protected override Eigenpairs OwnPairs(int subject)
    {
        var covariance = Square();
        Unpack(Triangle(subject), covariance);
        return LeadingOwnPairs(covariance);
    }

    protected override void EstimateWorths(Slice slice, WorthEstimator[] estimators)
    {
        if (Problem.SinglePrecision)
        {
            EstimateWorths<float>(slice, estimators);
        }
        else
        {
            EstimateWorths<double>(slice, estimators);
        }
    }

    private static void Unpack(ReadOnlySpan<double> triangle, MatrixView<double> symmetric)
    {
        for (int row = 0; row < symmetric.Rows; row++)
        {
            triangle.Slice(row * (row + 1) / 2, row + 1).CopyTo(symmetric.Row(row));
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

    /// <summary>For each run of subjects, one product gives their scores on the directions of all the clusters.</summary>
    private void EstimateWorths<T>(Slice slice, WorthEstimator[] estimators)
        where T : unmanaged, INumberBase<T>
    {
        int width = estimators[0].Width;
        using var directions = new PooledMatrix<T>(estimators.Length * width, Shape.Variables);
        using var projectors = new PooledMatrix<double>(estimators.Length, TriangleLength);
        Compute.For(estimators.Length, r =>
        {
            var cluster = estimators[r].Cluster;
            WorthWeights<T>(estimators[r]).T.CopyTo(directions.View.RowRange(r * width, width));
            WriteProjector(cluster, cluster.Components, projectors.View.Row(r));
        });

        Slice[] runs = [.. OwnComponents<T>.Runs(slice)];
        Compute.For(runs.Length, index =>
        {
            var run = runs[index];
            var subjects = OwnComponentsOf(run, pairs => new OwnMaps<T>(run, pairs));
            using var scores = new PooledMatrix<T>(directions.View.Rows, estimators[0].ScoreColumns(subjects));
            subjects.Score(directions.View, scores.View);
            var captured = CapturedOfFew(run, projectors.View);
            for (int r = 0; r < estimators.Length; r++)
            {
                estimators[r].Estimate(subjects, scores.View.RowRange(r * width, width), captured.Row(r));
            }
        });
    }

    /// <summary>As <see cref="CapturedIn"/>, for too few projectors to repay packing the triangles.</summary>
    private Matrix CapturedOfFew(Slice run, MatrixView<double> projectors)
    {
        var captured = new Matrix(projectors.Rows, run.Count);
        Span<double> TriangleOrLast(int index) => Triangle(run.First + Math.Min(index, run.Count - 1));
        for (int first = 0; first < run.Count; first += SkinnyKernel.Rows)
        {
            var kernel = new SkinnyKernel(
                TriangleOrLast(first),
                TriangleOrLast(first + 1),
                TriangleOrLast(first + 2),
                TriangleOrLast(first + 3)
            );
            int count = Math.Min(SkinnyKernel.Rows, run.Count - first);
            kernel.AddDots(projectors, captured.View.ColumnRange(first, count).T);
        }

        return captured;
    }

    /// <summary>The packed projector of each question, one after another.</summary>
    private double[] Projectors(Wave wave)
    {
        int rows = wave.Components.Length;
        var projectors = new Matrix(rows, TriangleLength, LargeArray.Uninitialized<double>(rows * TriangleLength));
        Compute.For(wave.Subspaces.Count, index =>
        {
            foreach (int row in wave.RowsOf(index))
            {
                WriteProjector(wave.Subspaces[index], wave.Components[row], projectors.Row(row));
            }
        });
        return projectors.Values;
    }

    /// <summary>UU' as a triangle, doubled off the diagonal to stand for the upper one too.</summary>
    private void WriteProjector(Subspace subspace, int components, Span<double> triangle)
    {
        var projector = Square();
        projector.View.Clear();
        Gemm.AddLowerGram(subspace.Vectors.View.ColumnRange(0, Math.Min(components, Rank(subspace))), projector.View);
        Pack(projector, 2, triangle);
    }
}
