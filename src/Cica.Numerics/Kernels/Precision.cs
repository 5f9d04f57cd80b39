using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Numerics;

/// <summary>Copies between single and double precision.</summary>
internal static class Precision
{
    /// <summary>A compact copy of an untransposed view, in the precision <typeparamref name="T"/>.</summary>
    public static MatrixView<T> Copy<T>(MatrixView<double> source)
        where T : unmanaged, INumberBase<T>
    {
        var copy = new MatrixView<T>(
            LargeArray.Uninitialized<T>(source.Rows * source.Columns),
            source.Rows,
            source.Columns
        );
        Convert(source, copy);
        return copy;
    }

    /// <summary>Converts between untransposed views of one shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Convert<TFrom, TTo>(MatrixView<TFrom> source, MatrixView<TTo> target)
        where TFrom : unmanaged, INumberBase<TFrom>
        where TTo : unmanaged, INumberBase<TTo>
    {
        for (int row = 0; row < source.Rows; row++)
        {
            Convert<TFrom, TTo>(source.Row(row), target.Row(row));
        }
    }

    /// <summary>target[i] = source[i], rounded to nearest where the target is narrower.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Convert<TFrom, TTo>(ReadOnlySpan<TFrom> source, Span<TTo> target)
        where TFrom : unmanaged, INumberBase<TFrom>
        where TTo : unmanaged, INumberBase<TTo>
    {
        if (typeof(TFrom) == typeof(TTo))
        {
            MemoryMarshal.Cast<TFrom, TTo>(source).CopyTo(target);
            return;
        }

        int vectors = source.Length / Vector<float>.Count;
        if (typeof(TFrom) == typeof(float))
        {
            var narrow = MemoryMarshal.Cast<TFrom, Vector<float>>(source);
            var wide = MemoryMarshal.Cast<TTo, Vector<double>>(target);
            for (int i = 0; i < vectors; i++)
            {
                Vector.Widen(narrow[i], out wide[2 * i], out wide[(2 * i) + 1]);
            }
        }
        else
        {
            var wide = MemoryMarshal.Cast<TFrom, Vector<double>>(source);
            var narrow = MemoryMarshal.Cast<TTo, Vector<float>>(target);
            for (int i = 0; i < vectors; i++)
            {
                narrow[i] = Vector.Narrow(wide[2 * i], wide[(2 * i) + 1]);
            }
        }

        for (int i = vectors * Vector<float>.Count; i < source.Length; i++)
        {
            target[i] = TTo.CreateTruncating(source[i]);
        }
    }

    /// <summary>sums[i] += terms[i], in double precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add<T>(ReadOnlySpan<T> terms, Span<double> sums)
        where T : unmanaged, INumberBase<T>
    {
        const int Run = 512;
        Span<double> wide = stackalloc double[Run];
        for (int first = 0; first < terms.Length; first += Run)
        {
            int count = Math.Min(Run, terms.Length - first);
            Convert(terms.Slice(first, count), wide);
            Level1.AddScaled(sums.Slice(first, count), 1, wide);
        }
    }
}
