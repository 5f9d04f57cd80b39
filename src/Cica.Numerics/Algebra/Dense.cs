using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>Everyday matrix operations in double precision. Those that return a matrix make a new one.</summary>
internal static class Dense
{
    /// <summary>A B. Pass <c>a.T</c> for a transposed factor.</summary>
    public static Matrix Multiply(MatrixView<double> a, MatrixView<double> b)
    {
        var result = new Matrix(a.Rows, b.Columns);
        Gemm.Add(1.0, a, b, result.View);
        return result;
    }

    /// <summary>A A', exactly symmetric, at half the cost of a general product.</summary>
    public static Matrix Gram(MatrixView<double> a)
    {
        var result = new Matrix(a.Rows, a.Rows);
        Gemm.AddLowerGram(a, result.View);
        Gemm.MirrorLower(result.View);
        return result;
    }

    /// <summary>The product entry by entry.</summary>
    public static Matrix Hadamard(Matrix a, Matrix b)
    {
        var result = new Matrix(a.Rows, a.Columns);
        TensorPrimitives.Multiply<double>(a.Values, b.Values, result.Values);
        return result;
    }

    /// <summary>Adds matrices of one shape, in their order.</summary>
    public static Matrix Sum(IReadOnlyList<Matrix> terms)
    {
        var sum = terms[0].Clone();
        foreach (var term in terms.Skip(1))
        {
            Level1.AddScaled(sum.Values, 1, term.Values);
        }

        return sum;
    }

    public static Matrix ToMatrix(this MatrixView<double> view)
    {
        var result = new Matrix(view.Rows, view.Columns);
        view.CopyTo(result.View);
        return result;
    }

    public static double SumOfSquares(this Matrix matrix) => TensorPrimitives.SumOfSquares<double>(matrix.Values);

    public static double Trace(this Matrix matrix) => Enumerable.Range(0, matrix.Rows).Sum(i => matrix[i, i]);

    public static double[] ColumnMeans(this Matrix matrix)
    {
        var means = new double[matrix.Columns];
        for (int row = 0; row < matrix.Rows; row++)
        {
            TensorPrimitives.Add(means, matrix.Row(row), means);
        }

        TensorPrimitives.Divide(means, matrix.Rows, means);
        return means;
    }

    public static double[] ColumnSumsOfSquares<T>(this MatrixView<T> view)
        where T : unmanaged, INumberBase<T>
    {
        var sums = new double[view.Columns];
        view.AddColumnSquares(sums);
        return sums;
    }

    /// <summary>Adds each column's sum of squares to <paramref name="sums"/>, always in double precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddColumnSquares<T>(this MatrixView<T> view, Span<double> sums)
        where T : unmanaged, INumberBase<T>
    {
        for (int row = 0; row < view.Rows; row++)
        {
            var values = view.Row(row);
            for (int j = 0; j < values.Length; j++)
            {
                double value = double.CreateTruncating(values[j]);
                sums[j] += value * value;
            }
        }
    }

    /// <summary>Subtracts each column's mean, in place.</summary>
    public static void CenterColumns(this Matrix matrix)
    {
        double[] means = matrix.ColumnMeans();
        for (int row = 0; row < matrix.Rows; row++)
        {
            TensorPrimitives.Subtract(matrix.Row(row), means, matrix.Row(row));
        }
    }

    /// <summary>Subtracts each row's mean, in place.</summary>
    public static void CenterRows(this Matrix matrix)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            var values = matrix.Row(row);
            TensorPrimitives.Subtract(values, TensorPrimitives.Sum<double>(values) / values.Length, values);
        }
    }

    /// <summary>Multiplies every entry, in place.</summary>
    public static void Scale(this Matrix matrix, double factor) =>
        TensorPrimitives.Multiply(matrix.Values, factor, matrix.Values);

    /// <summary>Multiplies row i by factors[i], in place.</summary>
    public static void ScaleRows(this Matrix matrix, ReadOnlySpan<double> factors) => matrix.View.ScaleRows(factors);

    /// <inheritdoc cref="ScaleRows(Matrix, ReadOnlySpan{double})"/>
    public static void ScaleRows(this MatrixView<double> matrix, ReadOnlySpan<double> factors)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            TensorPrimitives.Multiply(matrix.Row(row), factors[row], matrix.Row(row));
        }
    }

    /// <summary>Multiplies column j by factors[j], in place.</summary>
    public static void ScaleColumns(this Matrix matrix, ReadOnlySpan<double> factors) =>
        matrix.View.ScaleColumns(factors);

    /// <inheritdoc cref="ScaleColumns(Matrix, ReadOnlySpan{double})"/>
    public static void ScaleColumns(this MatrixView<double> matrix, ReadOnlySpan<double> factors)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            var values = matrix.Row(row);
            for (int j = 0; j < values.Length; j++)
            {
                values[j] *= factors[j];
            }
        }
    }
}
