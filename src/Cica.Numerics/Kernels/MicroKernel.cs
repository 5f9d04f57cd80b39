using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>The width of a register tile in vectors, as a type, so that the JIT drops the unused columns.</summary>
internal interface ITileWidth
{
    static abstract int Vectors { get; }
}

internal readonly struct OneVector : ITileWidth
{
    public static int Vectors => 1;
}

internal readonly struct TwoVectors : ITileWidth
{
    public static int Vectors => 2;
}

internal readonly struct ThreeVectors : ITileWidth
{
    public static int Vectors => 3;
}

/// <summary>The innermost loop of every product: one tile of C, held in registers.</summary>
internal static unsafe class MicroKernel<T, TVector, TSimd, TWidth>
    where T : unmanaged
    where TVector : struct
    where TSimd : ISimd<T, TVector>
    where TWidth : ITileWidth
{
    /// <summary>
    /// c[i, j] += alpha * sum over k of a[i * rowStep + k * depthStep] * b[k, j], with b packed at the tile's width.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Run(int depth, T* alpha, T* a, nint rowStep, nint depthStep, T* b, T* c, nint cStride)
    {
        TVector c00 = default,
            c01 = default,
            c02 = default,
            c10 = default,
            c11 = default,
            c12 = default;
        TVector c20 = default,
            c21 = default,
            c22 = default,
            c30 = default,
            c31 = default,
            c32 = default;
        TVector c40 = default,
            c41 = default,
            c42 = default,
            c50 = default,
            c51 = default,
            c52 = default;
        TVector c60 = default,
            c61 = default,
            c62 = default,
            c70 = default,
            c71 = default,
            c72 = default;
        nint twoRows = 2 * rowStep,
            threeRows = 3 * rowStep;
        T* lower = a + (4 * rowStep);
        T* end = b + (depth * TWidth.Vectors * TSimd.Lanes);
        while (b < end)
        {
            TVector b0 = TSimd.Load(b);
            TVector b1 = TWidth.Vectors > 1 ? TSimd.Load(b + TSimd.Lanes) : default;
            TVector b2 = TWidth.Vectors > 2 ? TSimd.Load(b + (2 * TSimd.Lanes)) : default;
            Accumulate(a, b0, b1, b2, ref c00, ref c01, ref c02);
            Accumulate(a + rowStep, b0, b1, b2, ref c10, ref c11, ref c12);
            Accumulate(a + twoRows, b0, b1, b2, ref c20, ref c21, ref c22);
            Accumulate(a + threeRows, b0, b1, b2, ref c30, ref c31, ref c32);
            if (TSimd.TileRows > 4)
            {
                Accumulate(lower, b0, b1, b2, ref c40, ref c41, ref c42);
                Accumulate(lower + rowStep, b0, b1, b2, ref c50, ref c51, ref c52);
                Accumulate(lower + twoRows, b0, b1, b2, ref c60, ref c61, ref c62);
                Accumulate(lower + threeRows, b0, b1, b2, ref c70, ref c71, ref c72);
                lower += depthStep;
            }

            a += depthStep;
            b += TWidth.Vectors * TSimd.Lanes;
        }

        TVector scale = TSimd.Broadcast(alpha);
        Add(scale, c00, c01, c02, c);
        Add(scale, c10, c11, c12, c + cStride);
        Add(scale, c20, c21, c22, c + (2 * cStride));
        Add(scale, c30, c31, c32, c + (3 * cStride));
        if (TSimd.TileRows > 4)
        {
            Add(scale, c40, c41, c42, c + (4 * cStride));
            Add(scale, c50, c51, c52, c + (5 * cStride));
            Add(scale, c60, c61, c62, c + (6 * cStride));
            Add(scale, c70, c71, c72, c + (7 * cStride));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(
        T* a,
        TVector b0,
        TVector b1,
        TVector b2,
        ref TVector c0,
        ref TVector c1,
        ref TVector c2
    )
    {
        TVector entry = TSimd.Broadcast(a);
        c0 = TSimd.MultiplyAdd(b0, entry, c0);
        if (TWidth.Vectors > 1)
        {
            c1 = TSimd.MultiplyAdd(b1, entry, c1);
        }

        if (TWidth.Vectors > 2)
        {
            c2 = TSimd.MultiplyAdd(b2, entry, c2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(TVector scale, TVector c0, TVector c1, TVector c2, T* c)
    {
        TSimd.Store(TSimd.MultiplyAdd(scale, c0, TSimd.Load(c)), c);
        if (TWidth.Vectors > 1)
        {
            TSimd.Store(TSimd.MultiplyAdd(scale, c1, TSimd.Load(c + TSimd.Lanes)), c + TSimd.Lanes);
        }

        if (TWidth.Vectors > 2)
        {
            TSimd.Store(TSimd.MultiplyAdd(scale, c2, TSimd.Load(c + (2 * TSimd.Lanes))), c + (2 * TSimd.Lanes));
        }
    }
}
