using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>
/// All eigenpairs of a dense symmetric matrix, by Householder reduction and implicit QR steps (Golub and Van Loan,
/// section 8.3). Every inner loop runs along rows, which makes it several times as fast as MathNet's.
/// </summary>
internal static class SymmetricEigen
{
    private const double Epsilon = 1.1102230246251565e-16;
    private const int MaxStepsPerValue = 60;

    /// <summary>Reads only the upper triangle of <paramref name="symmetric"/>.</summary>
    public static Eigenpairs Decompose(MatrixView<double> symmetric)
    {
        var pairs = new Eigenpairs(new double[symmetric.Rows], new Matrix(symmetric.Rows, symmetric.Rows));
        Decompose(symmetric, pairs.Values, pairs.Vectors);
        return pairs;
    }

    /// <summary>Writes the eigenvalues from largest to smallest, and the vector of each as a column.</summary>
    public static void Decompose(MatrixView<double> symmetric, Span<double> values, MatrixView<double> vectors)
    {
        int order = symmetric.Rows;
        using var temporaries = Temporaries.Open();
        var tridiagonal = new Tridiagonal(symmetric, temporaries);
        var reflections = temporaries.Matrix(order, Tridiagonal.WholeVectors(order));
        for (int i = 0; i < order; i++)
        {
            reflections[i, i] = 1;
        }

        tridiagonal.Reflect(reflections);
        var work = reflections.ColumnRange(0, order);
        var rows = temporaries.Copy(work.T);
        var unsorted = tridiagonal.Diagonal;
        Diagonalize(unsorted, tridiagonal.Beside, rows);
        Level1.Scale(unsorted, tridiagonal.Scale);
        for (int k = 0; k < order; k++)
        {
            int next = Ranking.IndexOfGreatest(unsorted);
            (values[k], unsorted[next]) = (unsorted[next], double.NegativeInfinity);
            rows.Row(next).CopyTo(work.Row(k));
        }

        work.T.CopyTo(vectors);
    }

    /// <summary>The eigenvalues alone, from largest to smallest, at a fraction of the cost.</summary>
    public static double[] Values(MatrixView<double> symmetric)
    {
        using var temporaries = Temporaries.Open();
        var tridiagonal = new Tridiagonal(symmetric, temporaries);
        Diagonalize(tridiagonal.Diagonal, tridiagonal.Beside, default);
        double[] values = tridiagonal.Diagonal.ToArray();
        Level1.Scale(values, tridiagonal.Scale);
        Array.Sort(values);
        Array.Reverse(values);
        return values;
    }

    /// <summary>The vectors, a row each, are rotated along unless their view is empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Diagonalize(Span<double> diagonal, Span<double> beside, MatrixView<double> vectors)
    {
        for (int last = diagonal.Length - 1, steps = 0; last > 0;)
        {
            if (IsNegligible(diagonal, beside, last - 1))
            {
                Compute.ThrowIfCancelled();
                (last, steps) = (last - 1, 0);
                continue;
            }

            if (++steps > MaxStepsPerValue)
            {
                throw new ArithmeticException("The symmetric eigenvalue iteration did not converge.");
            }

            int first = last - 1;
            while (first > 0 && !IsNegligible(diagonal, beside, first - 1))
            {
                first--;
            }

            ChaseBulge(diagonal, beside, first, last, vectors);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsNegligible(Span<double> diagonal, Span<double> beside, int i) =>
        Math.Abs(beside[i]) <= Epsilon * (Math.Abs(diagonal[i]) + Math.Abs(diagonal[i + 1]) + Epsilon);

    /// <summary>One implicit QR step with Wilkinson's shift on an unreduced block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ChaseBulge(Span<double> d, Span<double> e, int first, int last, MatrixView<double> vectors)
    {
        double half = (d[last - 1] - d[last]) / 2,
            corner = e[last - 1] * e[last - 1];
        double shift = d[last] - (corner / (half + Math.CopySign(Math.Sqrt((half * half) + corner), half)));
        double x = d[first] - shift,
            bulge = e[first];
        for (int k = first; k < last; k++)
        {
            double radius = Math.Sqrt((x * x) + (bulge * bulge));
            (double cos, double sin) = radius > 0 ? (x / radius, -bulge / radius) : (1, 0);
            if (k > first)
            {
                e[k - 1] = radius;
            }

            double mixed = (sin * (d[k] - d[k + 1])) + (2 * cos * e[k]);
            d[k] -= sin * mixed;
            d[k + 1] += sin * mixed;
            x = e[k] = (cos * mixed) - e[k];
            if (k + 1 < last)
            {
                bulge = -sin * e[k + 1];
                e[k + 1] *= cos;
            }

            if (vectors.Rows > 0)
            {
                Level1.Rotate(vectors.Row(k), vectors.Row(k + 1), cos, sin);
            }
        }
    }
}
