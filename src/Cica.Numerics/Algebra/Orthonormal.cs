using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>Orthonormal bases of tall blocks, from products alone (Cholesky QR, twice where once is not enough).</summary>
internal static class Orthonormal
{
    /// <summary>The share of its squared length that a column must add to the earlier ones to count as new.</summary>
    private const double Dependent = 1e-13;

    /// <summary>One pass loses orthogonality in proportion to the inverse of the least such share.</summary>
    private const double SecondPassBelow = 1e-2;

    /// <summary>
    /// Makes the columns of <paramref name="block"/> orthonormal, in order, and orthogonal to those of the orthonormal
    /// <paramref name="basis"/>. Dependent columns are dropped; the count of those left, in front, is returned.
    /// </summary>
    /// <param name="basis">Orthonormal columns, possibly none.</param>
    /// <param name="block">The columns to change, in place.</param>
    /// <param name="scratch">Room for a copy of the block.</param>
    public static int Extend(MatrixView<double> basis, MatrixView<double> block, double[] scratch)
    {
        for (int pass = 0; pass < 3 && block.Columns > 0; pass++)
        {
            using var temporaries = Temporaries.Open();
            var overlap = temporaries.Multiply(basis.T, block);
            Gemm.Add(-1.0, basis, overlap, block);
            var removed = temporaries.Vector(block.Columns);
            overlap.AddColumnSquares(removed);
            var transform = temporaries.Matrix(block.Columns, block.Columns);
            double leastShare = InvertFactor(temporaries.Multiply(block.T, block), removed, ref transform);
            var result = new MatrixView<double>(scratch, block.Rows, transform.Rows);
            Gemm.Multiply(block, transform.T, result);
            block = block.ColumnRange(0, transform.Rows);
            result.CopyTo(block);
            if (leastShare > SecondPassBelow)
            {
                break;
            }
        }

        return block.Columns;
    }

    /// <summary>
    /// Orthonormal columns with the same nested spans as those of <paramref name="block"/>. Where it has dependent
    /// columns, arbitrary but repeatable directions are added at the end to keep the count.
    /// </summary>
    public static Matrix Basis(MatrixView<double> block)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(block.Columns, block.Rows, nameof(block));
        var result = block.ToMatrix();
        var scratch = new double[result.Values.Length];
        var random = new RandomStream(0, "basis");
        int found = Extend(result.View.ColumnRange(0, 0), result, scratch);
        while (found < result.Columns)
        {
            var rest = result.View.ColumnRange(found, result.Columns - found);
            random.Normal(rest.Rows, rest.Columns).View.CopyTo(rest);
            found += Extend(result.View.ColumnRange(0, found), rest, scratch);
        }

        return result;
    }

    /// <summary>
    /// Gram-Schmidt on the identity under the inner product <paramref name="gram"/>. Cuts <paramref name="transform"/> to
    /// a row for each column kept, and returns the least share of its squared length that one of them had left.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double InvertFactor(
        MatrixView<double> gram,
        ReadOnlySpan<double> removed,
        ref MatrixView<double> transform
    )
    {
        int order = gram.Rows,
            kept = 0;
        double leastShare = 1;
        for (int j = 0; j < order; j++)
        {
            var row = transform.Row(kept);
            row.Clear();
            row[j] = 1;
            double left = gram[j, j];
            for (int k = 0; k < kept; k++)
            {
                double along = Level1.Dot(transform.Row(k), gram.Row(j));
                Level1.AddScaled(row, -along, transform.Row(k));
                left -= along * along;
            }

            if (left > Dependent * (gram[j, j] + (Dependent * removed[j])))
            {
                leastShare = Math.Min(leastShare, left / (gram[j, j] + removed[j]));
                Level1.Scale(row, 1 / Math.Sqrt(left));
                kept++;
            }
        }

        transform = transform.RowRange(0, kept);
        return leastShare;
    }
}
