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
    private const double LeastSquare = 1e-60;

    /// <param name="diagonal">The diagonal.</param>
    /// <param name="beside">Entry k joins rows k and k + 1.</param>
    /// <param name="ranks">For each eigenvalue that is wanted, how many lie below it.</param>
    /// <param name="halvings">Each gains one bit, counted from the width of the spectrum.</param>
    /// <param name="values">Receives the eigenvalues.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Bisect(
        ReadOnlySpan<Vector<double>> diagonal,
        ReadOnlySpan<Vector<double>> beside,
        ReadOnlySpan<Vector<double>> ranks,
        int halvings,
        Span<Vector<double>> values
    )
    {
        using var temporaries = Temporaries.Open();
        var probes = MemoryMarshal.Cast<Vector<double>, Probe>(temporaries.Lanes(3 * ranks.Length));
        var (low, high) = Gershgorin(diagonal, beside);
        var step = (high - low) / 2;
        foreach (ref var probe in probes)
        {
            probe.At = low + step;
        }

        for (int halving = 0; halving < halvings; halving++)
        {
            CountBelow(diagonal, beside, probes);
            step /= 2;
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
    private static void CountBelow(
        ReadOnlySpan<Vector<double>> diagonal,
        ReadOnlySpan<Vector<double>> beside,
        Span<Probe> probes
    )
    {
        foreach (ref var probe in probes)
        {
            probe.Pivot = Vector<double>.One;
            probe.Below = Vector<double>.Zero;
        }

        var square = Vector<double>.Zero;
        for (int i = 0; i < diagonal.Length; i++)
        {
            var entry = diagonal[i];
            foreach (ref var probe in probes)
            {
                var pivot = entry - probe.At - (square / probe.Pivot);
                probe.Pivot = pivot;
                probe.Below += Vector.AsVectorDouble(Vector.LessThan(pivot, Vector<double>.Zero)) & Vector<double>.One;
            }

            square = Vector.MultiplyAddEstimate(beside[i], beside[i], new(LeastSquare));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<double> Low, Vector<double> High) Gershgorin(
        ReadOnlySpan<Vector<double>> diagonal,
        ReadOnlySpan<Vector<double>> beside
    )
    {
        var low = diagonal[0];
        var high = diagonal[0];
        var before = Vector<double>.Zero;
        for (int i = 0; i < diagonal.Length; i++)
        {
            var after = Vector.Abs(beside[i]);
            low = Vector.MinNative(low, diagonal[i] - before - after);
            high = Vector.MaxNative(high, diagonal[i] + before + after);
            before = after;
        }

        return (low, high);
    }

    private struct Probe
    {
        public Vector<double> At;
        public Vector<double> Pivot;
        public Vector<double> Below;
    }
}
