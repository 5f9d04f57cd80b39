using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Numerics;

/// <summary>
/// Chosen eigenvalues of tridiagonal matrices, by bisection on Sturm sequences (Golub and Van Loan, section 8.4.1). Each
/// lane of a vector has a matrix and ranks of its own, and its result does not depend on the other lanes.
/// </summary>
internal static class Sturm
{
    /// <summary>Keeps 0 / 0 out of the sequence. The matrices must have entries of about one.</summary>
    private const double LeastSquare = 1e-36;

    /// <param name="diagonal">The diagonal.</param>
    /// <param name="beside">Entry k joins rows k and k + 1.</param>
    /// <param name="ranks">For each eigenvalue that is wanted, how many lie below it.</param>
    /// <param name="halvings">Each gains one bit, counted from the width of the spectrum.</param>
    /// <param name="values">Receives the eigenvalues.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Bisect<T>(
        ReadOnlySpan<Vector<T>> diagonal,
        ReadOnlySpan<Vector<T>> beside,
        ReadOnlySpan<Vector<T>> ranks,
        int halvings,
        Span<Vector<T>> values
    )
        where T : unmanaged
    {
        using var temporaries = Temporaries.Open();
        var probes = MemoryMarshal.Cast<Vector<T>, Probe<T>>(temporaries.Lanes<T>(3 * ranks.Length));
        var (low, high) = Gershgorin(diagonal, beside);
        var half = Lanes.Of<T>(0.5);
        var step = (high - low) * half;
        foreach (ref var probe in probes)
        {
            probe.At = low + step;
        }

        for (int halving = 0; halving < halvings; halving++)
        {
            CountBelow(diagonal, beside, probes);
            step *= half;
            for (int p = 0; p < probes.Length; p++)
            {
                var tooHigh = Vector.GreaterThan(probes[p].Below, ranks[p]);
                probes[p].At += Vector.ConditionalSelect(tooHigh, -step, step);
            }
        }

        for (int p = 0; p < probes.Length; p++)
        {
            values[p] = probes[p].At;
        }
    }

    /// <summary>Counts the negative pivots of T - x I. The probes run side by side, which hides the divisions' delay.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CountBelow<T>(
        ReadOnlySpan<Vector<T>> diagonal,
        ReadOnlySpan<Vector<T>> beside,
        Span<Probe<T>> probes
    )
        where T : unmanaged
    {
        foreach (ref var probe in probes)
        {
            probe.Pivot = Vector<T>.One;
            probe.Below = Vector<T>.Zero;
        }

        var square = Vector<T>.Zero;
        for (int i = 0; i < diagonal.Length; i++)
        {
            var entry = diagonal[i];
            foreach (ref var probe in probes)
            {
                var pivot = entry - probe.At - (square / probe.Pivot);
                probe.Pivot = pivot;
                probe.Below += Vector.LessThan(pivot, Vector<T>.Zero) & Vector<T>.One;
            }

            square = Lanes.MultiplyAdd(beside[i], beside[i], Lanes.Of<T>(LeastSquare));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<T> Low, Vector<T> High) Gershgorin<T>(
        ReadOnlySpan<Vector<T>> diagonal,
        ReadOnlySpan<Vector<T>> beside
    )
    {
        var low = diagonal[0];
        var high = diagonal[0];
        var before = Vector<T>.Zero;
        for (int i = 0; i < diagonal.Length; i++)
        {
            var after = Vector.Abs(beside[i]);
            low = Vector.MinNative(low, diagonal[i] - before - after);
            high = Vector.MaxNative(high, diagonal[i] + before + after);
            before = after;
        }

        return (low, high);
    }

    private struct Probe<T>
    {
        public Vector<T> At;
        public Vector<T> Pivot;
        public Vector<T> Below;
    }
}
