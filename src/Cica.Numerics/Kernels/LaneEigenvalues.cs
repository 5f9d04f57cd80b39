using System.Numerics;
using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>
/// Eigenvalues of several small symmetric matrices at once, one in each lane of a vector. A matrix is its lower
/// triangle, packed as in <see cref="LaneCholesky"/>, with entries of about one. No lane's result depends on another's.
/// </summary>
internal static class LaneEigenvalues
{
    /// <summary>Gives each eigenvalue to about 1e-8 of the largest.</summary>
    private const int Halvings = 27;

    /// <summary>The sum of the <paramref name="count"/> smallest eigenvalues. The matrices are destroyed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<double> SumOfSmallest(Span<Vector<double>> packed, int order, int count)
    {
        using var temporaries = Temporaries.Open();
        var diagonal = temporaries.Lanes(order);
        var beside = temporaries.Lanes(order);
        var product = temporaries.Lanes(order);
        for (int last = order - 1; last > 0; last--)
        {
            var row = packed.Slice(LaneCholesky.Size(last), last + 1);
            diagonal[last] = row[last];
            beside[last - 1] = MakeReflection(row[..last]);
            Reflect(packed, row[..last], product[..last]);
        }

        diagonal[0] = packed[0];
        var ranks = temporaries.Lanes(count);
        for (int k = 0; k < count; k++)
        {
            ranks[k] = new(k);
        }

        var values = temporaries.Lanes(count);
        Sturm.Bisect(diagonal, beside, ranks, Halvings, values);
        var sum = Vector<double>.Zero;
        foreach (var value in values)
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>Turns x into the v of the reflection I - v v' that sends x to its last axis, and returns where it lands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> MakeReflection(Span<Vector<double>> x)
    {
        var squares = Vector<double>.Zero;
        foreach (var entry in x)
        {
            squares = Vector.MultiplyAddEstimate(entry, entry, squares);
        }

        // The small constant leaves v zero where x is.
        var norm = Vector.SquareRoot(squares);
        var factor =
            Vector<double>.One / Vector.SquareRoot(squares + (norm * Vector.Abs(x[^1])) + new Vector<double>(1e-200));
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
    private static void Reflect(Span<Vector<double>> packed, ReadOnlySpan<Vector<double>> v, Span<Vector<double>> w)
    {
        w = w[..v.Length];
        for (int i = 0; i < v.Length; i++)
        {
            var row = packed.Slice(LaneCholesky.Size(i), i + 1);
            var vi = v[i];
            var dot = row[i] * vi;
            for (int j = 0; j < i; j++)
            {
                dot = Vector.MultiplyAddEstimate(row[j], v[j], dot);
                w[j] = Vector.MultiplyAddEstimate(row[j], vi, w[j]);
            }

            w[i] = dot;
        }

        var along = Vector<double>.Zero;
        for (int i = 0; i < v.Length; i++)
        {
            along = Vector.MultiplyAddEstimate(w[i], v[i], along);
        }

        along *= -0.5;
        for (int i = 0; i < v.Length; i++)
        {
            w[i] = Vector.MultiplyAddEstimate(along, v[i], w[i]);
            var row = packed.Slice(LaneCholesky.Size(i), i + 1);
            var minusV = -v[i];
            var minusW = -w[i];
            for (int j = 0; j <= i; j++)
            {
                row[j] = Vector.MultiplyAddEstimate(minusV, w[j], Vector.MultiplyAddEstimate(minusW, v[j], row[j]));
            }
        }
    }
}
