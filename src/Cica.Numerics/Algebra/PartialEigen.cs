using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Numerics;

/// <summary>
/// The leading eigenpairs of a dense symmetric matrix, directly: reduction to tridiagonal form, bisection, and inverse
/// iteration. Unlike an iterative solver's, its time does not depend on the spectrum. Only the upper triangle is read.
/// </summary>
internal static class PartialEigen
{
    /// <summary>Up to this order, it is quicker than <see cref="LeadingEigenSolver"/> on real spectra.</summary>
    public const int BestUpTo = 340;

    private const int Halvings = 54;
    private const int InverseSteps = 2;

    /// <summary>The largest residual that is accepted, where the matrix has entries of about one.</summary>
    private const double Tolerance = 1e-13;

    public static Eigenpairs Leading(MatrixView<double> symmetric, int count)
    {
        var pairs = new Eigenpairs(new double[count], new Matrix(symmetric.Rows, count));
        Leading(symmetric, pairs.Values, pairs.Vectors);
        return pairs;
    }

    /// <summary>Writes as many eigenvalues as there is room for, largest first, and the vector of each as a column.</summary>
    public static void Leading(MatrixView<double> symmetric, Span<double> values, MatrixView<double> vectors)
    {
        using var temporaries = Temporaries.Open();
        var tridiagonal = new Tridiagonal(symmetric, temporaries);
        var scaled = temporaries.Vector(Tridiagonal.WholeVectors(values.Length));
        Bisect(tridiagonal, scaled);
        var columns = temporaries.Matrix(symmetric.Rows, scaled.Length);
        if (!TryInverseIteration(tridiagonal, scaled, columns, values.Length))
        {
            // Inverse iteration cannot always part the vectors of eigenvalues that coincide.
            var all = SymmetricEigen.Decompose(symmetric);
            all.Values.AsSpan(0, values.Length).CopyTo(values);
            all.Vectors.View.ColumnRange(0, values.Length).CopyTo(vectors);
            return;
        }

        tridiagonal.Reflect(columns);
        columns.ColumnRange(0, values.Length).CopyTo(vectors);
        scaled[..values.Length].CopyTo(values);
        Level1.Scale(values, tridiagonal.Scale);
    }

    /// <summary>The <paramref name="count"/> largest eigenvalues alone.</summary>
    public static double[] LeadingValues(MatrixView<double> symmetric, int count)
    {
        using var temporaries = Temporaries.Open();
        var tridiagonal = new Tridiagonal(symmetric, temporaries);
        var scaled = temporaries.Vector(Tridiagonal.WholeVectors(count));
        Bisect(tridiagonal, scaled);
        Level1.Scale(scaled, tridiagonal.Scale);
        return scaled[..count].ToArray();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<double>> Vectors(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Bisect(in Tridiagonal matrix, Span<double> values)
    {
        int order = matrix.Diagonal.Length;
        using var temporaries = Temporaries.Open();
        var diagonal = temporaries.Lanes<double>(order);
        var beside = temporaries.Lanes<double>(order);
        for (int i = 0; i < order; i++)
        {
            diagonal[i] = new(matrix.Diagonal[i]);
            beside[i] = new(matrix.Beside[i]);
        }

        var ranks = temporaries.Vector(values.Length);
        for (int k = 0; k < ranks.Length; k++)
        {
            ranks[k] = Math.Max(0, order - 1 - k);
        }

        Sturm.Bisect<double>(diagonal, beside, Vectors(ranks), Halvings, Vectors(values));
    }

    private static bool TryInverseIteration(
        in Tridiagonal matrix,
        Span<double> values,
        MatrixView<double> columns,
        int count
    )
    {
        using var temporaries = Temporaries.Open();
        var inversePivots = temporaries.Matrix(columns.Rows, columns.Columns);
        Factor(matrix, Vectors(values), inversePivots);
        FillStart(columns);
        var wanted = columns.ColumnRange(0, count);

        for (int step = 1; step <= InverseSteps + 1; step++)
        {
            Solve(matrix.Beside, inversePivots, columns);
            if (step < InverseSteps)
            {
                continue;
            }

            double[] scratch = ArrayPool<double>.Shared.Rent(columns.Rows * count);
            int independent = Orthonormal.Extend(wanted.ColumnRange(0, 0), wanted, scratch);
            ArrayPool<double>.Shared.Return(scratch);
            if (independent < count)
            {
                return false;
            }

            if (LargestResidual(matrix, values, columns, count) <= Tolerance * Math.Max(1, Math.Abs(values[0])))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Fixed numbers with no pattern that a matrix is likely to share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillStart(MatrixView<double> columns)
    {
        ulong state = 1;
        foreach (ref double entry in columns.Values.AsSpan(columns.Offset, columns.Rows * columns.Columns))
        {
            state = (state * 6364136223846793005) + 1442695040888963407;
            entry = (double)(long)state / long.MaxValue;
        }
    }

    /// <summary>T - value I = L D L' for each value, a column each. Only 1 / D is kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Factor(
        in Tridiagonal matrix,
        ReadOnlySpan<Vector<double>> values,
        MatrixView<double> inversePivots
    )
    {
        var least = new Vector<double>(1e-17);
        for (int i = 0; i < inversePivots.Rows; i++)
        {
            var row = Vectors(inversePivots.Row(i));
            var before = Vectors(inversePivots.Row(Math.Max(i - 1, 0)));
            double square = i == 0 ? 0 : matrix.Beside[i - 1] * matrix.Beside[i - 1];
            for (int k = 0; k < row.Length; k++)
            {
                var pivot = new Vector<double>(matrix.Diagonal[i]) - values[k] - (square * before[k]);
                row[k] = Vector<double>.One / Vector.CopySign(Vector.MaxNative(Vector.Abs(pivot), least), pivot);
            }
        }
    }

    /// <summary>column = (T - value I)^-1 column, for each value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Solve(ReadOnlySpan<double> beside, MatrixView<double> inversePivots, MatrixView<double> columns)
    {
        for (int i = 0; i < columns.Rows; i++)
        {
            var row = Vectors(columns.Row(i));
            var before = Vectors(columns.Row(Math.Max(i - 1, 0)));
            var inverses = Vectors(inversePivots.Row(i));
            double link = i == 0 ? 0 : beside[i - 1];
            for (int k = 0; k < row.Length; k++)
            {
                row[k] = (row[k] - (link * before[k])) * inverses[k];
            }
        }

        for (int i = columns.Rows - 2; i >= 0; i--)
        {
            var row = Vectors(columns.Row(i));
            var after = Vectors(columns.Row(i + 1));
            var inverses = Vectors(inversePivots.Row(i));
            for (int k = 0; k < row.Length; k++)
            {
                row[k] -= beside[i] * inverses[k] * after[k];
            }
        }
    }

    /// <summary>The largest |T x - value x| over the first <paramref name="count"/> columns; NaN if any is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double LargestResidual(
        in Tridiagonal matrix,
        Span<double> values,
        MatrixView<double> columns,
        int count
    )
    {
        using var temporaries = Temporaries.Open();
        var squares = temporaries.Vector(values.Length);
        var sums = Vectors(squares);
        var shifts = Vectors(values);
        for (int i = 0; i < columns.Rows; i++)
        {
            var row = Vectors(columns.Row(i));
            var before = Vectors(columns.Row(Math.Max(i - 1, 0)));
            var after = Vectors(columns.Row(Math.Min(i + 1, columns.Rows - 1)));
            double link = i == 0 ? 0 : matrix.Beside[i - 1];
            for (int k = 0; k < row.Length; k++)
            {
                var centre = (new Vector<double>(matrix.Diagonal[i]) - shifts[k]) * row[k];
                var residual = centre + (link * before[k]) + (matrix.Beside[i] * after[k]);
                sums[k] += residual * residual;
            }
        }

        double largest = 0;
        foreach (double square in squares[..count])
        {
            largest = Math.Max(largest, square);
        }

        return Math.Sqrt(largest);
    }
}
