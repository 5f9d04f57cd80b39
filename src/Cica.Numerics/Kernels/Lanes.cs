using System.Numerics;
using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>What <see cref="Vector"/> lacks for code that runs in either single or double precision.</summary>
internal static class Lanes
{
    /// <summary>The value in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Of<T>(double value)
        where T : unmanaged =>
        typeof(T) == typeof(float)
            ? new Vector<float>((float)value).As<float, T>()
            : new Vector<double>(value).As<double, T>();

    /// <summary>a * b + c, fused where the processor can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> MultiplyAdd<T>(Vector<T> a, Vector<T> b, Vector<T> c)
        where T : unmanaged =>
        typeof(T) == typeof(float)
            ? Vector.MultiplyAddEstimate(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>()
            : Vector.MultiplyAddEstimate(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>();
}
