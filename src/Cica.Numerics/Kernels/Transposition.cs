using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Cica.Numerics;

/// <summary>The transposing copy behind packing, mirroring and reading variables-by-time files.</summary>
internal static unsafe class Transposition
{
    private const int Tile = 4;
    private const int Band = 64;

    /// <summary>target[j * targetStride + i] = source[i * sourceStride + j] for a rows x columns source.</summary>
    public static void Copy<T>(
        ReadOnlySpan<T> source,
        int sourceStride,
        Span<T> target,
        int targetStride,
        int rows,
        int columns
    )
        where T : unmanaged
    {
        if (rows == 0 || columns == 0)
        {
            return;
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(source.Length, ((rows - 1L) * sourceStride) + columns);
        ArgumentOutOfRangeException.ThrowIfLessThan(target.Length, ((columns - 1L) * targetStride) + rows);
        fixed (
            T* from = source,
                to = target
        )
        {
            for (int i = 0; i < rows; i += Band)
            {
                Copy(
                    from + ((nint)i * sourceStride),
                    sourceStride,
                    to + i,
                    targetStride,
                    Math.Min(Band, rows - i),
                    columns
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy<T>(T* source, nint sourceStride, T* target, nint targetStride, int rows, int columns)
        where T : unmanaged
    {
        bool tiled = (Avx.IsSupported || AdvSimd.Arm64.IsSupported) && sizeof(T) is sizeof(float) or sizeof(double);
        int tiledRows = tiled ? rows - (rows % Tile) : 0;
        int tiledColumns = tiled ? columns - (columns % Tile) : 0;
        for (int j = 0; j < tiledColumns; j += Tile)
        {
            for (int i = 0; i < tiledRows; i += Tile)
            {
                T* from = source + (i * sourceStride) + j,
                    to = target + (j * targetStride) + i;
                if (sizeof(T) == sizeof(float))
                {
                    CopyTile((float*)from, sourceStride, (float*)to, targetStride);
                }
                else if (AdvSimd.Arm64.IsSupported)
                {
                    CopyTileOnArm((double*)from, sourceStride, (double*)to, targetStride);
                }
                else
                {
                    CopyTile((double*)from, sourceStride, (double*)to, targetStride);
                }
            }
        }

        for (int j = tiledRows == rows ? tiledColumns : 0; j < columns; j++)
        {
            for (int i = j < tiledColumns ? tiledRows : 0; i < rows; i++)
            {
                target[(j * targetStride) + i] = source[(i * sourceStride) + j];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyTile(float* from, nint fromStride, float* to, nint toStride)
    {
        Vector128<float> r0 = Vector128.Load(from),
            r1 = Vector128.Load(from + fromStride);
        Vector128<float> r2 = Vector128.Load(from + (2 * fromStride)),
            r3 = Vector128.Load(from + (3 * fromStride));
        var (low02, high02) = Interleave(r0, r2);
        var (low13, high13) = Interleave(r1, r3);
        var (first, second) = Interleave(low02, low13);
        var (third, fourth) = Interleave(high02, high13);
        first.Store(to);
        second.Store(to + toStride);
        third.Store(to + (2 * toStride));
        fourth.Store(to + (3 * toStride));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector128<float> Low, Vector128<float> High) Interleave(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported
            ? (Sse.UnpackLow(a, b), Sse.UnpackHigh(a, b))
            : (AdvSimd.Arm64.ZipLow(a, b), AdvSimd.Arm64.ZipHigh(a, b));

    /// <summary>Arm's vectors hold two doubles, so a tile is four blocks of two by two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyTileOnArm(double* from, nint fromStride, double* to, nint toStride)
    {
        for (int i = 0; i < Tile; i += 2)
        {
            for (int j = 0; j < Tile; j += 2)
            {
                var upper = Vector128.Load(from + (i * fromStride) + j);
                var lower = Vector128.Load(from + ((i + 1) * fromStride) + j);
                AdvSimd.Arm64.ZipLow(upper, lower).Store(to + (j * toStride) + i);
                AdvSimd.Arm64.ZipHigh(upper, lower).Store(to + ((j + 1) * toStride) + i);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyTile(double* from, nint fromStride, double* to, nint toStride)
    {
        Vector256<double> r0 = Vector256.Load(from),
            r1 = Vector256.Load(from + fromStride);
        Vector256<double> r2 = Vector256.Load(from + (2 * fromStride)),
            r3 = Vector256.Load(from + (3 * fromStride));
        Vector256<double> low01 = Avx.UnpackLow(r0, r1),
            high01 = Avx.UnpackHigh(r0, r1);
        Vector256<double> low23 = Avx.UnpackLow(r2, r3),
            high23 = Avx.UnpackHigh(r2, r3);
        Avx.Permute2x128(low01, low23, 0x20).Store(to);
        Avx.Permute2x128(high01, high23, 0x20).Store(to + toStride);
        Avx.Permute2x128(low01, low23, 0x31).Store(to + (2 * toStride));
        Avx.Permute2x128(high01, high23, 0x31).Store(to + (3 * toStride));
    }
}
