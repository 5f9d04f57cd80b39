using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Numerics;

/// <summary>Copies between single and double precision.</summary>
internal static class Precision
{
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
}
