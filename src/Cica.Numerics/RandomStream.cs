using System.Numerics;
using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>
/// A xoshiro256** stream (Blackman and Vigna 2021) named by a seed and an identity. The same names give the same
/// numbers on every machine and runtime, whatever else is drawn meanwhile.
/// </summary>
internal sealed class RandomStream
{
    private ulong _a,
        _b,
        _c,
        _d;
    private double? _spareNormal;

    /// <param name="seed">The run's seed.</param>
    /// <param name="purpose">What the stream is for, so that two uses of one seed differ.</param>
    /// <param name="identity">Which start, subject or permutation it is for.</param>
    public RandomStream(long seed, string purpose, params ReadOnlySpan<long> identity)
    {
        ulong state = Mix((ulong)seed);
        foreach (char letter in purpose)
        {
            state = Mix(state ^ letter);
        }

        foreach (long part in identity)
        {
            state = Mix(state ^ (ulong)part);
        }

        _a = Mix(state);
        _b = Mix(_a);
        _c = Mix(_b);
        _d = Mix(_c);
    }

    /// <summary>Uniform on [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    public double Uniform(double low, double high) => low + ((high - low) * Uniform());

    /// <summary>Uniform on 0 to count - 1.</summary>
    public int Next(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    /// <summary>Standard normal, by Marsaglia's polar method.</summary>
    public double Normal()
    {
        if (_spareNormal is { } spare)
        {
            _spareNormal = null;
            return spare;
        }

        while (true)
        {
            double x = Uniform(-1, 1),
                y = Uniform(-1, 1),
                square = (x * x) + (y * y);
            if (square is > 0 and < 1)
            {
                double factor = Math.Sqrt(-2 * Math.Log(square) / square);
                _spareNormal = y * factor;
                return x * factor;
            }
        }
    }

    public Matrix Normal(int rows, int columns) => Matrix.Create(rows, columns, (_, _) => Normal());

    /// <summary>Adds independent normal noise of this standard deviation.</summary>
    public void AddNormal(Span<double> values, double deviation)
    {
        foreach (ref double value in values)
        {
            value += deviation * Normal();
        }
    }

    /// <summary>Laplace with location 0 and scale 1.</summary>
    public double Laplace() => Math.CopySign(Math.Log(1 - Uniform()), Uniform() - 0.5);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillUniform(Span<double> values, double low, double high)
    {
        foreach (ref double value in values)
        {
            value = low + ((high - low) * Uniform());
        }
    }

    public void Shuffle<T>(Span<T> items)
    {
        for (int i = items.Length - 1; i > 0; i--)
        {
            int j = Next(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }
    }

    public int[] Permutation(int count)
    {
        int[] result = [.. Enumerable.Range(0, count)];
        Shuffle(result.AsSpan());
        return result;
    }

    /// <summary>One step of SplitMix64.</summary>
    private static ulong Mix(ulong value)
    {
        value += 0x9E3779B97F4A7C15;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong NextBits()
    {
        ulong result = BitOperations.RotateLeft(_b * 5, 7) * 9,
            shifted = _b << 17;
        _c ^= _a;
        _d ^= _b;
        _b ^= _c;
        _a ^= _d;
        _c ^= shifted;
        _d = BitOperations.RotateLeft(_d, 45);
        return result;
    }
}
