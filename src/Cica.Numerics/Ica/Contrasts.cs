using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Numerics;

/// <summary>What FastICA needs of each <see cref="Contrast"/>.</summary>
internal static class Contrasts
{
    /// <summary>The mean of G over a standardised source, less that over a Gaussian one.</summary>
    public static double Excess(this Contrast contrast, ReadOnlySpan<double> source)
    {
        if (contrast == Contrast.LogCosh)
        {
            return Hyperbolic.MeanLogCosh(source) - Hyperbolic.GaussianLogCosh;
        }

        double sum = 0;
        foreach (double u in source)
        {
            sum -= Math.Exp(-u * u / 2);
        }

        return (sum / source.Length) + Math.Sqrt(0.5);
    }

    /// <summary>Replaces each value by G' of it, and returns the sum of G''.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Differentiate(this Contrast contrast, Span<double> values)
    {
        if (contrast == Contrast.LogCosh)
        {
            Hyperbolic.Tanh(values);
            return values.Length - Level1.Dot(values, values);
        }

        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        var sums = Vector<double>.Zero;
        foreach (ref var u in vectors)
        {
            var bell = Vector.Exp(u * u * -0.5);
            sums += (Vector<double>.One - (u * u)) * bell;
            u *= bell;
        }

        double sum = Vector.Sum(sums);
        foreach (ref double u in values[(vectors.Length * Vector<double>.Count)..])
        {
            double bell = Math.Exp(-u * u / 2);
            sum += (1 - (u * u)) * bell;
            u *= bell;
        }

        return sum;
    }
}
