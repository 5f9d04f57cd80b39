using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>
/// All eigenpairs of a dense symmetric matrix, by Householder reduction and implicit QR steps (Golub and Van Loan,
/// section 8.3). Every inner loop runs along rows, which makes it several times as fast as MathNet's; the iterative
/// solver calls it at each step.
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
        MatrixView<double> work = temporaries.Copy(symmetric),
            rows = temporaries.Matrix(order, order);
        var unsorted = temporaries.Vector(order);
        Solve(work, unsorted, rows);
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
        var values = new double[symmetric.Rows];
        Solve(temporaries.Copy(symmetric), values, default);
        Array.Sort(values);
        Array.Reverse(values);
        return values;
    }

    /// <summary>Destroys <paramref name="work"/>. The vectors, a row each, are found unless their view is empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Solve(MatrixView<double> work, Span<double> diagonal, MatrixView<double> vectors)
    {
        // Entries of order one keep the plain square roots below from overflowing or vanishing.
        double largest = 0;
        for (int i = 0; i < work.Rows; i++)
        {
            foreach (double entry in work.Row(i)[i..])
            {
                largest = Math.Max(largest, Math.Abs(entry));
            }
        }

        if (!double.IsFinite(largest))
        {
            throw new ArithmeticException("Cannot decompose a matrix that holds NaN or infinity.");
        }

        double scale = largest > 0 ? Math.ScaleB(1, Math.Max(Math.ILogB(largest), -1000)) : 1;
        for (int i = 0; i < work.Rows; i++)
        {
            Level1.Scale(work.Row(i)[i..], 1 / scale);
        }

        using var temporaries = Temporaries.Open();
        var beside = temporaries.Vector(work.Rows);
        Tridiagonalize(work, diagonal, beside, temporaries.Vector(work.Rows));
        if (vectors.Rows > 0)
        {
            AccumulateReflections(work, vectors);
        }

        Diagonalize(diagonal, beside, vectors);
        Level1.Scale(diagonal, scale);
    }

    /// <summary>Leaves in row k, right of the diagonal, the vector v of the reflection I - v v'.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tridiagonalize(
        MatrixView<double> a,
        Span<double> diagonal,
        Span<double> beside,
        Span<double> buffer
    )
    {
        for (int k = 0; k < a.Rows; k++)
        {
            Compute.ThrowIfCancelled();
            diagonal[k] = a[k, k];
            var v = a.Row(k)[(k + 1)..];
            double norm = Math.Sqrt(Level1.Dot(v, v));
            if (norm < Epsilon * Epsilon)
            {
                v.Clear();
                continue;
            }

            beside[k] = -Math.CopySign(norm, v[0]);
            double factor = 1 / Math.Sqrt(norm * (norm + Math.Abs(v[0])));
            v[0] -= beside[k];
            Level1.Scale(v, factor);

            var w = buffer[..v.Length];
            w.Clear();
            for (int i = 0; i < v.Length; i++)
            {
                var row = a.Row(k + 1 + i)[(k + 1 + i)..];
                w[i] += Level1.Dot(row, v[i..]);
                Level1.AddScaled(w[(i + 1)..], v[i], row[1..]);
            }

            Level1.AddScaled(w, -0.5 * Level1.Dot(w, v), v);
            for (int i = 0; i < v.Length; i++)
            {
                var row = a.Row(k + 1 + i)[(k + 1 + i)..];
                Level1.AddScaled(row, -v[i], w[i..]);
                Level1.AddScaled(row, -w[i], v[i..]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AccumulateReflections(MatrixView<double> reflections, MatrixView<double> vectors)
    {
        for (int i = 0; i < vectors.Rows; i++)
        {
            vectors[i, i] = 1;
        }

        for (int k = reflections.Rows - 2; k >= 0; k--)
        {
            Compute.ThrowIfCancelled();
            var v = reflections.Row(k)[(k + 1)..];
            for (int i = k + 1; i < vectors.Rows; i++)
            {
                var row = vectors.Row(i)[(k + 1)..];
                Level1.AddScaled(row, -Level1.Dot(row, v), v);
            }
        }
    }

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
