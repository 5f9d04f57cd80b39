using System.Numerics;
using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>
/// Eigenvalues of several small symmetric matrices at once, one in each lane of a vector. A matrix is its lower
/// triangle, packed as in <see cref="LaneCholesky"/>, with entries of about one. No lane's result depends on another's.
/// </summary>
internal static class LaneEigenvalues
{
    /// <summary>A row with a smaller sum of squares needs no reflection.</summary>
    private const double Negligible = 1e-24;

    /// <summary>How far a sum of a few eigenvalues may be off.</summary>
    public static double Rounding<T>() => typeof(T) == typeof(float) ? 1e-6 : 1e-7;

    /// <summary>The sum of the <paramref name="count"/> smallest eigenvalues. The matrices are destroyed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<T> SumOfSmallest<T>(Span<Vector<T>> packed, int order, int count)
        where T : unmanaged
    {
        using var temporaries = Temporaries.Open();
        var diagonal = temporaries.Lanes<T>(order);
        var beside = temporaries.Lanes<T>(order);
        var product = temporaries.Lanes<T>(order);
        for (int last = order - 1; last > 0; last--)
        {
            var row = packed.Slice(LaneCholesky.Size(last), last + 1);
            diagonal[last] = row[last];
            beside[last - 1] = MakeReflection(row[..last]);
            Reflect<T>(packed, row[..last], product[..last]);
        }

        diagonal[0] = packed[0];
        beside[^1] = Vector<T>.Zero;
        var ranks = temporaries.Lanes<T>(count);
        for (int k = 0; k < count; k++)
        {
            ranks[k] = Lanes.Of<T>(k);
        }

        var values = temporaries.Lanes<T>(count);
        int halvings = typeof(T) == typeof(float) ? 22 : 27;
        Sturm.Bisect<T>(diagonal, beside, ranks, halvings, values);
        var sum = Vector<T>.Zero;
        foreach (var value in values)
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>Turns x into the v of the reflection I - v v' that sends x to its last axis, and returns where it lands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> MakeReflection<T>(Span<Vector<T>> x)
        where T : unmanaged
    {
        var squares = Vector<T>.Zero;
        foreach (var entry in x)
        {
            squares = Lanes.MultiplyAdd(entry, entry, squares);
        }

        var norm = Vector.SquareRoot(squares);
        var length = Vector.SquareRoot(squares + (norm * Vector.Abs(x[^1])));
        var matters = Vector.GreaterThan(squares, Lanes.Of<T>(Negligible));
        var factor = Vector.ConditionalSelect(matters, Vector<T>.One / length, Vector<T>.Zero);
        var image = -Vector.CopySign(norm, x[^1]);
        x[^1] -= image;
        foreach (ref var entry in x)
        {
            entry *= factor;
        }

        return image;
    }

    /// <summary>A = (I - v v') A (I - v v'), on as many rows as v has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Reflect<T>(Span<Vector<T>> packed, ReadOnlySpan<Vector<T>> v, Span<Vector<T>> w)
        where T : unmanaged
    {
        w = w[..v.Length];
        for (int i = 0; i < v.Length; i++)
        {
            var row = packed.Slice(LaneCholesky.Size(i), i + 1);
            var vi = v[i];
            var dot = row[i] * vi;
            for (int j = 0; j < i; j++)
            {
                dot = Lanes.MultiplyAdd(row[j], v[j], dot);
                w[j] = Lanes.MultiplyAdd(row[j], vi, w[j]);
            }

            w[i] = dot;
        }

        var along = Vector<T>.Zero;
        for (int i = 0; i < v.Length; i++)
        {
            along = Lanes.MultiplyAdd(w[i], v[i], along);
        }

        along *= Lanes.Of<T>(-0.5);
        for (int i = 0; i < v.Length; i++)
        {
            w[i] = Lanes.MultiplyAdd(along, v[i], w[i]);
            var row = packed.Slice(LaneCholesky.Size(i), i + 1);
            var minusV = -v[i];
            var minusW = -w[i];
            for (int j = 0; j <= i; j++)
            {
                row[j] = Lanes.MultiplyAdd(minusV, w[j], Lanes.MultiplyAdd(minusW, v[j], row[j]));
            }
        }
    }
}
