using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Numerics;

/// <summary>The functions of FastICA's log cosh contrast, vectorised, and finite for every finite argument.</summary>
internal static class Hyperbolic
{
    /// <summary>The mean of ln cosh of a standard normal variable.</summary>
    public const double GaussianLogCosh = 0.374567207491438;

    /// <summary>values[i] = tanh(values[i]), to an absolute error of about 1e-16.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Tanh(Span<double> values)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        foreach (ref var x in vectors)
        {
            var decay = Decay(x);
            x = Vector.CopySign((Vector<double>.One - decay) / (Vector<double>.One + decay), x);
        }

        foreach (ref double x in values[(vectors.Length * Vector<double>.Count)..])
        {
            x = Math.Tanh(x);
        }
    }

    /// <summary>The mean of ln cosh(values[i]), as |x| + ln(1 + exp(-2|x|)) - ln 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double MeanLogCosh(ReadOnlySpan<double> values)
    {
        // Each factor lies in (1, 2], so hundreds can be multiplied before one logarithm is taken.
        const int Run = 512;
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        var sums = Vector<double>.Zero;
        for (int first = 0; first < vectors.Length; first += Run)
        {
            var product = Vector<double>.One;
            foreach (var x in vectors.Slice(first, Math.Min(Run, vectors.Length - first)))
            {
                sums += Vector.Abs(x);
                product *= Vector<double>.One + Decay(x);
            }

            sums += Vector.Log(product);
        }

        double sum = Vector.Sum(sums);
        foreach (double x in values[(vectors.Length * Vector<double>.Count)..])
        {
            sum += Math.Abs(x) + Math.Log(1 + Math.Exp(-2 * Math.Abs(x)));
        }

        return (sum / values.Length) - Math.Log(2);
    }

    /// <summary>exp(-2|x|). Beyond the cap it is lost against 1, and Exp would take its slow path.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Decay(Vector<double> x) =>
        Vector.Exp(Vector.Min(Vector.Abs(x), new Vector<double>(40)) * -2.0);
}
