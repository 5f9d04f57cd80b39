using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Numerics;

/// <summary>
/// Cholesky factors (as L D L') of several positive definite matrices at once, one in each lane of a vector: small
/// matrices have rows too short to fill a vector themselves. A matrix is its lower triangle, packed row by row. A factor
/// has L's rows in the same places, with 1 / D on the diagonal.
/// </summary>
internal static class LaneCholesky
{
    public static int Lanes => Vector<double>.Count;

    /// <summary>The entries of a packed matrix, which is also where its next row would begin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Size(int order) => order * (order + 1) / 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Index(int i, int j) => i >= j ? Size(i) + j : Size(j) + i;

    /// <summary>Factors in place. Rows before <paramref name="from"/> must be those of the factor already.</summary>
    /// <returns>The log determinants.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<double> Factor(Span<Vector<double>> packed, int order, int from = 0)
    {
        // So many pivots can be multiplied without leaving the range of a double.
        const int Run = 32;
        Vector<double> product = Vector<double>.One,
            logs = default;
        for (int i = 0; i < order; i++)
        {
            if (i >= from)
            {
                Border(packed, packed.Slice(Size(i), i + 1));
            }

            product *= packed[Size(i) + i];
            if (i % Run == Run - 1 || i == order - 1)
            {
                (logs, product) = (logs - Vector.Log(product), Vector<double>.One);
            }
        }

        return logs;
    }

    /// <summary>Turns the matrix's next row, diagonal included, into the factor's.</summary>
    /// <returns>The pivots, by which that row multiplies the determinants.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Border(ReadOnlySpan<Vector<double>> factor, Span<Vector<double>> row)
    {
        int order = row.Length - 1;
        Substitute(factor, row[..order], 0);
        var pivot = row[order];
        for (int j = 0, diagonal = 0; j < order; diagonal += ++j + 1)
        {
            var entry = row[j] * factor[diagonal];
            pivot -= entry * row[j];
            row[j] = entry;
        }

        row[order] = Vector<double>.One / pivot;
        return pivot;
    }

    /// <summary>One diagonal entry of the inverses: the factor by which leaving that variable out changes the determinants.</summary>
    /// <param name="factor">The factors.</param>
    /// <param name="at">The variable.</param>
    /// <param name="scratch">As long as the order.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<double> InverseDiagonal(
        ReadOnlySpan<Vector<double>> factor,
        int at,
        Span<Vector<double>> scratch
    )
    {
        scratch.Clear();
        scratch[at] = Vector<double>.One;
        Substitute(factor, scratch, at);
        Vector<double> sum = default;
        for (int i = at; i < scratch.Length; i++)
        {
            sum += scratch[i] * scratch[i] * factor[Size(i) + i];
        }

        return sum;
    }

    /// <summary>Solves L x = b in place, where b is 0 before <paramref name="first"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Substitute(ReadOnlySpan<Vector<double>> factor, Span<Vector<double>> values, int first)
    {
        ref Vector<double> x = ref MemoryMarshal.GetReference(values),
            l = ref MemoryMarshal.GetReference(factor[..Size(values.Length)]);

        // Four rows at a time share each load of x, and give the processor four sums that do not wait for each other.
        nint j = first;
        for (; j + 4 <= values.Length; j += 4)
        {
            ref var r0 = ref Unsafe.Add(ref l, Size((int)j));
            ref var r1 = ref Unsafe.Add(ref r0, j + 1);
            ref var r2 = ref Unsafe.Add(ref r1, j + 2);
            ref var r3 = ref Unsafe.Add(ref r2, j + 3);
            Vector<double> x0 = Unsafe.Add(ref x, j),
                x1 = Unsafe.Add(ref x, j + 1),
                x2 = Unsafe.Add(ref x, j + 2),
                x3 = Unsafe.Add(ref x, j + 3);
            for (nint k = first; k < j; k++)
            {
                var known = -Unsafe.Add(ref x, k);
                x0 = Vector.MultiplyAddEstimate(Unsafe.Add(ref r0, k), known, x0);
                x1 = Vector.MultiplyAddEstimate(Unsafe.Add(ref r1, k), known, x1);
                x2 = Vector.MultiplyAddEstimate(Unsafe.Add(ref r2, k), known, x2);
                x3 = Vector.MultiplyAddEstimate(Unsafe.Add(ref r3, k), known, x3);
            }

            x1 -= Unsafe.Add(ref r1, j) * x0;
            x2 -= (Unsafe.Add(ref r2, j) * x0) + (Unsafe.Add(ref r2, j + 1) * x1);
            x3 -= (Unsafe.Add(ref r3, j) * x0) + (Unsafe.Add(ref r3, j + 1) * x1) + (Unsafe.Add(ref r3, j + 2) * x2);
            Unsafe.Add(ref x, j) = x0;
            Unsafe.Add(ref x, j + 1) = x1;
            Unsafe.Add(ref x, j + 2) = x2;
            Unsafe.Add(ref x, j + 3) = x3;
        }

        for (; j < values.Length; j++)
        {
            ref var row = ref Unsafe.Add(ref l, Size((int)j));
            var sum = Unsafe.Add(ref x, j);
            for (nint k = first; k < j; k++)
            {
                sum = Vector.MultiplyAddEstimate(Unsafe.Add(ref row, k), -Unsafe.Add(ref x, k), sum);
            }

            Unsafe.Add(ref x, j) = sum;
        }
    }
}
