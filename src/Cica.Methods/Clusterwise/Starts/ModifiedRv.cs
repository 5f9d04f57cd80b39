using System.Runtime.CompilerServices;
using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>
/// The modified RV coefficient (Smilde et al. 2009): the cosine between XX' and YY' without their diagonals. It needs no
/// V x V matrix, since their inner product is m(X, Y) = |X'Y|^2 - the sum over rows v of |x_v|^2 |y_v|^2.
/// </summary>
internal static class ModifiedRv
{
    /// <summary>The coefficient of every pair of sets of maps, all variables x Q.</summary>
    public static Matrix Between(IReadOnlyList<Matrix> maps)
    {
        var stacked = Stack(maps.Count, maps[0].Rows, maps[0].Columns, index => maps[index]);
        return Normalize(Products(stacked, stacked, maps[0].Columns, [maps[0].Columns])[0]);
    }

    /// <summary>Sets of maps below each other, a row for each map. A set with fewer than <paramref name="width"/> is padded.</summary>
    public static Matrix Stack(int count, int variables, int width, Func<int, Matrix> maps)
    {
        var stacked = new Matrix(count * width, variables);
        Compute.For(
            count,
            index =>
            {
                var own = maps(index);
                own.T.CopyTo(stacked.View.RowRange(index * width, own.Columns));
            }
        );
        return stacked;
    }

    /// <summary>m of each set in one stack with each in another, on their first Q maps, for each Q in rising order.</summary>
    public static Matrix[] Products(Matrix left, Matrix right, int width, int[] components)
    {
        var cross = left == right ? Dense.Gram(left) : Dense.Multiply(left, right.T);
        Matrix leftLengths = new(left.Rows / width, left.Columns),
            rightLengths = left == right ? leftLengths : new(right.Rows / width, right.Columns);
        var products = new Matrix[components.Length];
        for (int k = 0, done = 0; k < components.Length; done = components[k++])
        {
            AddSquares(left, width, done, components[k], leftLengths);
            if (left != right)
            {
                AddSquares(right, width, done, components[k], rightLengths);
            }

            products[k] = BlockNorms(cross, width, components[k]);
            Gemm.Add(-1.0, leftLengths.View, rightLengths.T, products[k].View);
        }

        return products;
    }

    /// <summary>Coefficients from the square matrix of m.</summary>
    public static Matrix Normalize(Matrix products) =>
        Matrix.Create(
            products.Rows,
            products.Rows,
            (i, j) =>
                i == j ? 1
                : products[i, i] > 0 && products[j, j] > 0
                    ? products[Math.Max(i, j), Math.Min(i, j)] / Math.Sqrt(products[i, i] * products[j, j])
                : 0
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSquares(Matrix stacked, int width, int from, int to, Matrix lengths)
    {
        for (int set = 0; set < lengths.Rows; set++)
        {
            for (int k = from; k < to; k++)
            {
                Span<double> map = stacked.Row((set * width) + k),
                    sums = lengths.Row(set);
                for (int v = 0; v < sums.Length; v++)
                {
                    sums[v] += map[v] * map[v];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix BlockNorms(Matrix cross, int width, int components)
    {
        var norms = new Matrix(cross.Rows / width, cross.Columns / width);
        for (int i = 0; i < norms.Rows; i++)
        {
            for (int k = 0; k < components; k++)
            {
                for (int j = 0; j < norms.Columns; j++)
                {
                    var row = cross.Row((i * width) + k).Slice(j * width, components);
                    norms[i, j] += Level1.Dot(row, row);
                }
            }
        }

        return norms;
    }
}
