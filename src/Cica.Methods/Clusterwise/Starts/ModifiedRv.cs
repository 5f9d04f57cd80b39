using System.Numerics.Tensors;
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
        int width = maps[0].Columns;
        var stacked = new Matrix(maps.Count * width, maps[0].Rows);
        foreach (var (index, own) in maps.Index())
        {
            own.T.CopyTo(stacked.View.RowRange(index * width, own.Columns));
        }

        var sums = new Sums(maps.Count, maps.Count, [width]);
        sums.AddWithin(stacked);
        return Normalize(sums.Products()[0]);
    }

    /// <summary>Coefficients from the square matrix of m.</summary>
    public static Matrix Normalize(Matrix products) => Matrix.Create(products.Rows, products.Rows, (i, j) => i == j ? 1
            : products[i, i] > 0 && products[j, j] > 0
                ? products[Math.Max(i, j), Math.Min(i, j)] / Math.Sqrt(products[i, i] * products[j, j])
            : 0);

    /// <summary>For each set (rows), the squared length of each variable's row (columns) in its first so many maps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSquares(MatrixView<double> stacked, int width, int from, int to, MatrixView<double> lengths)
    {
        for (int set = 0; set < lengths.Rows; set++)
        {
            var sums = lengths.Row(set);
            for (int k = from; k < to; k++)
            {
                var map = stacked.Row((set * width) + k);
                TensorPrimitives.MultiplyAdd<double>(map, map, sums, sums);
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

    /// <summary>
    /// m of each set in one stack with each in another, summed over panels of variables. A stack has its sets below each
    /// other, with a row for each of as many maps as the largest number of components.
    /// </summary>
    /// <param name="leftSets">The sets in the one stack.</param>
    /// <param name="rightSets">The sets in the other.</param>
    /// <param name="components">The numbers of maps at which to compare them, rising.</param>
    internal sealed class Sums(int leftSets, int rightSets, int[] components)
    {
        private readonly Matrix _cross = new(leftSets * components[^1], rightSets * components[^1]);
        private readonly Matrix[] _diagonals = [.. components.Select(_ => new Matrix(leftSets, rightSets))];

        private bool _isLowerOnly;

        /// <summary>The product of each map of the one stack (rows) with each of the other (columns).</summary>
        public MatrixView<double> Cross => _cross;

        public void Add(MatrixView<double> left, MatrixView<double> right)
        {
            Gemm.Add(1.0, left, right.T, _cross.View);
            AddDiagonals(left, right);
        }

        /// <summary>For a stack with itself. </summary>
        public void AddWithin(MatrixView<double> stack)
        {
            Gemm.AddLowerGram(stack, _cross.View);
            _isLowerOnly = true;
            AddDiagonals(stack, stack);
        }

        /// <summary>A matrix for each number of components.</summary>
        public Matrix[] Products()
        {
            if (_isLowerOnly)
            {
                Gemm.MirrorLower(_cross.View);
            }

            Matrix[] products = [.. components.Select(count => BlockNorms(_cross, components[^1], count))];
            foreach (var (product, diagonal) in products.Zip(_diagonals))
            {
                Level1.AddScaled(product.Values, -1, diagonal.Values);
            }

            return products;
        }

        /// <summary>All that a panel adds if <see cref="Cross"/> is known.</summary>
        public void AddDiagonals(MatrixView<double> left, MatrixView<double> right)
        {
            using var temporaries = Temporaries.Open();
            var leftLengths = temporaries.Matrix(leftSets, left.Columns);
            var rightLengths = temporaries.Matrix(rightSets, right.Columns);
            int included = 0;
            foreach (var (count, diagonal) in components.Zip(_diagonals))
            {
                AddSquares(left, components[^1], included, count, leftLengths);
                AddSquares(right, components[^1], included, count, rightLengths);
                Gemm.Add(1.0, leftLengths, rightLengths.T, diagonal.View);
                included = count;
            }
        }
    }
}
