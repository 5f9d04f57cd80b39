using System.Numerics;

namespace Cica.Numerics.Tests;

/// <summary>The kernels that keep a matrix in each lane of a vector, against one matrix at a time.</summary>
public class LaneTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(11, 6)]
    [InlineData(26, 6)]
    public void Each_lane_gets_the_smallest_eigenvalues_of_its_own_matrix(int order, int count)
    {
        AssertSmallest<double>(order, count, 1e-8);
        AssertSmallest<float>(order, count, LaneEigenvalues.Rounding<float>());
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(4, 9)]
    [InlineData(11, 2)]
    [InlineData(27, 36)]
    public void Each_lane_gets_the_product_of_its_own_matrices(int order, int depth)
    {
        AssertProduct<double>(order, depth, 1e-13);
        AssertProduct<float>(order, depth, 1e-5);
    }

    private static void AssertSmallest<T>(int order, int count, double tolerance)
        where T : unmanaged, INumberBase<T>
    {
        // The first lane is all zeros, and the second has entries whose squares are too small for single precision.
        var random = new RandomStream(order, "test");
        Matrix[] matrices =
        [
            .. Enumerable.Range(0, Vector<T>.Count).Select(lane => Dense.Gram(random.Normal(order, lane * order))),
        ];
        matrices[1] = Matrix.Create(order, order, (i, j) => i == j ? 1 + i : 1e-15);
        Array.ForEach(matrices, matrix => matrix.Scale(1 / Math.Max(1, matrix.Trace())));
        Vector<T>[] packed =
        [
            .. from i in Enumerable.Range(0, order)
            from j in Enumerable.Range(0, i + 1)
            select Entry<T>(matrices, i, j),
        ];

        var sums = LaneEigenvalues.SumOfSmallest<T>(packed, order, count);

        Assert.All(matrices, (matrix, lane) =>
            Assert.Equal(SymmetricEigen.Values(matrix)[^count..].Sum(), double.CreateTruncating(sums[lane]), tolerance)
        );
    }

    private static void AssertProduct<T>(int order, int depth, double tolerance)
        where T : unmanaged, INumberBase<T>
    {
        var random = new RandomStream(order, "test");
        Matrix[] left = [.. Enumerable.Range(0, Vector<T>.Count).Select(_ => random.Normal(order, depth))];
        Matrix[] right = Array.ConvertAll(left, own => Matrix.Create(order, depth, (i, k) => own[i, k] / (k + 1)));
        Vector<T>[] InLanes(Matrix[] matrices) =>
            [
                .. from i in Enumerable.Range(0, order)
                from k in Enumerable.Range(0, depth)
                select Entry<T>(matrices, i, k),
            ];
        var product = new Vector<T>[order * order];

        LaneProducts.Symmetric<T>(0.5, InLanes(left), InLanes(right), order, product);

        Assert.All(left, (own, lane) =>
            Close.Absolute(
                Matrix.Create(order, order, (i, j) =>
                    Enumerable.Range(0, depth).Sum(k => own[i, k] * right[lane][j, k] / 2)
                ),
                Matrix.Create(order, order, (i, j) => double.CreateTruncating(product[(i * order) + j][lane])),
                tolerance
            )
        );
    }

    private static Vector<T> Entry<T>(Matrix[] matrices, int row, int column)
        where T : unmanaged, INumberBase<T> =>
        new(Array.ConvertAll(matrices, matrix => T.CreateTruncating(matrix[row, column])));
}
