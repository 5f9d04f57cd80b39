using System.Buffers;
using System.Collections.Concurrent;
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
        : base(study, problem) => _triangles = new Matrix[Shape.Slices.Count];

    private int TriangleLength => Shape.Variables * (Shape.Variables + 1) / 2;

    protected override void ComputeTile(int tile)
    {
        var slice = Shape.Slices[tile];
        var rows = new Matrix(
            slice.Count,
            TriangleLength,
            LargeArray.Uninitialized<double>(checked(slice.Count * TriangleLength))
        );
        Share(
            tile,
            rows.Values.AsMemory(),
            () =>
                Compute.For(
                    slice.Count,
                    index =>
                    {
                        var covariance = Square();
                        Subject(slice.First + index).WriteLowerCovariance(covariance);
                        Pack(covariance, 1, rows.Row(index));
                    }
                )
        );
        _triangles[tile] = rows;
    }

    protected override ClusterProduct ProductOf(MemberSet members, bool final)
    {
        double[] buffer = ArrayPool<double>.Shared.Rent(TriangleLength);
        var sum = buffer.AsSpan(0, TriangleLength);
        Sum(members, sum);
        var covariance = Unpack(sum);
        ArrayPool<double>.Shared.Return(buffer);
        return (block, product) => Gemm.Multiply(covariance.View, block, product);
    }

    protected override Matrix CapturedIn(Slice slice, Wave wave)
    {
        var projectors = wave.Shared(() => Projectors(wave));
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

    protected override Matrix OwnProducts(int subject) => Unpack(Triangle(subject));

    protected override IEnumerable<SubjectMoments> Moments(int subject, IReadOnlyList<Subspace> clusters)
    {
        var own = OwnProducts(subject);
        return clusters.Select(cluster =>
        {
            using var temporaries = Temporaries.Open();
            var image = temporaries.Multiply(own, cluster.Vectors);
            return new SubjectMoments(Dense.Multiply(cluster.Vectors.T, image), Dense.Multiply(image.T, image));
        });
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sum(MemberSet members, Span<double> sum)
    {
        sum.Clear();
        foreach (int member in members.Subjects)
        {
            Level1.AddScaled(sum, 1, Triangle(member));
        }
    }

    private Matrix Square() =>
        _squares.GetOrAdd(Environment.CurrentManagedThreadId, _ => new Matrix(Shape.Variables, Shape.Variables));

    private Span<double> Triangle(int subject) =>
        _triangles[Shape.SliceOf(subject)].Row(subject - Shape.Slices[Shape.SliceOf(subject)].First);

    /// <summary>The full matrix, good until this thread unpacks another.</summary>
    private Matrix Unpack(ReadOnlySpan<double> triangle)
    {
        var symmetric = Square();
        for (int row = 0, at = 0; row < symmetric.Rows; at += ++row)
        {
            triangle.Slice(at, row + 1).CopyTo(symmetric.Row(row));
        }

        Gemm.MirrorLower(symmetric.View);
        return symmetric;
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
