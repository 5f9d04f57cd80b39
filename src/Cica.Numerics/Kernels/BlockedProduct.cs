using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Numerics;

/// <summary>
/// The cache blocking around <see cref="MicroKernel{T, TVector, TSimd, TWidth}"/>, after Goto and van de Geijn (2008):
/// a block of B is packed for the L2 cache, and a few rows of A at a time sweep over it from the L1 cache.
/// </summary>
internal static unsafe class BlockedProduct<T, TVector, TSimd>
    where T : unmanaged, INumberBase<T>
    where TVector : struct
    where TSimd : ISimd<T, TVector>
{
    [ThreadStatic]
    private static T[]? t_scratch;

    private static int TileColumns => 3 * TSimd.Lanes;

    private static int BlockColumns => BlockSizes.PackedRowBytes / sizeof(T);

    /// <summary>
    /// C += alpha A B on one thread, for C no wider than a packed block. Tiles whose every entry has
    /// column - row above <paramref name="diagonal"/> are skipped.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(T alpha, in MatrixView<T> a, in MatrixView<T> b, in MatrixView<T> c, int diagonal)
    {
        T* packedB = Scratch();
        T* packedA = packedB + (BlockSizes.Depth * BlockColumns);
        int rows = c.Rows,
            columns = c.Columns;
        nint rowStep = a.RowStep,
            depthStep = a.ColumnStep,
            cStride = c.Stride;
        bool packA = a.IsTransposed && columns > 2 * TileColumns;
        fixed (
            T* aStart = &a.Values[a.Offset],
                bStart = &b.Values[b.Offset],
                cStart = &c.Values[c.Offset]
        )
        {
            for (int k = 0; k < a.Columns; k += BlockSizes.Depth)
            {
                Compute.ThrowIfCancelled();
                int depth = Math.Min(BlockSizes.Depth, a.Columns - k);
                PackB(bStart + ((nint)k * b.RowStep), b.Stride, b.IsTransposed, depth, columns, packedB);
                for (int i = 0; i < rows; i += TSimd.TileRows)
                {
                    int height = Math.Min(TSimd.TileRows, rows - i);
                    int width = (int)Math.Min(columns, (long)i + height + diagonal);
                    T* aRows = aStart + (i * rowStep) + (k * depthStep),
                        cRows = cStart + (i * cStride);
                    if (depthStep == 1 && rowStep == depth)
                    {
                        // Short adjoining rows, read side by side, hide from the processor that they are one stream.
                        Prefetch.Rows(aRows + (TSimd.TileRows * rowStep), 0, 1, TSimd.TileRows * depth);
                    }

                    if (packA || height < TSimd.TileRows)
                    {
                        PackA(aRows, rowStep, depthStep, height, depth, packedA);
                        Sweep(
                            alpha,
                            packedA,
                            1,
                            TSimd.TileRows,
                            packedB,
                            cRows,
                            cStride,
                            height,
                            width,
                            columns,
                            depth
                        );
                    }
                    else
                    {
                        Sweep(alpha, aRows, rowStep, depthStep, packedB, cRows, cStride, height, width, columns, depth);
                    }
                }
            }
        }
    }

    /// <summary>One row of tiles, over the first <paramref name="width"/> of the block's columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private static void Sweep(
        T alpha,
        T* a,
        nint rowStep,
        nint depthStep,
        T* b,
        T* c,
        nint cStride,
        int height,
        int width,
        int columns,
        int depth
    )
    {
        T* edge = stackalloc T[TSimd.TileRows * TileColumns];
        for (int j = 0; j < width; j += TileWidth(columns - j))
        {
            int used = TileWidth(columns - j);
            int padded = Padded(used);
            bool whole = height == TSimd.TileRows && used == padded;
            T* tile = whole ? c + j : edge;
            nint stride = whole ? cStride : TileColumns;
            if (whole)
            {
                Prefetch.Rows(tile, stride, TSimd.TileRows, used);
            }
            else
            {
                // Going through the kernel's own addition keeps an entry's rounding the same at an edge and inside.
                new Span<T>(edge, TSimd.TileRows * TileColumns).Clear();
                CopyRows(c + j, cStride, edge, TileColumns, height, used);
            }

            T* panel = b + (j * depth);
            if (padded == TileColumns)
            {
                MicroKernel<T, TVector, TSimd, ThreeVectors>.Run(
                    depth,
                    &alpha,
                    a,
                    rowStep,
                    depthStep,
                    panel,
                    tile,
                    stride
                );
            }
            else if (padded == TSimd.Lanes)
            {
                MicroKernel<T, TVector, TSimd, OneVector>.Run(
                    depth,
                    &alpha,
                    a,
                    rowStep,
                    depthStep,
                    panel,
                    tile,
                    stride
                );
            }
            else
            {
                MicroKernel<T, TVector, TSimd, TwoVectors>.Run(
                    depth,
                    &alpha,
                    a,
                    rowStep,
                    depthStep,
                    panel,
                    tile,
                    stride
                );
            }

            if (!whole)
            {
                CopyRows(edge, TileColumns, c + j, cStride, height, used);
            }
        }
    }

    /// <summary>Lays B out as panels one tile wide, each row after row and padded with zeros to whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PackB(T* b, nint stride, bool transposed, int depth, int columns, T* packed)
    {
        for (int j = 0; j < columns; j += TileWidth(columns - j))
        {
            int used = TileWidth(columns - j);
            int padded = Padded(used);
            T* panel = packed + (j * depth);
            if (used < padded)
            {
                new Span<T>(panel, depth * padded).Clear();
            }

            if (transposed)
            {
                Transposition.Copy(b + (j * stride), stride, panel, padded, used, depth);
            }
            else
            {
                CopyRows(b + j, stride, panel, padded, depth, used);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PackA(T* a, nint rowStep, nint depthStep, int height, int depth, T* packed)
    {
        if (height < TSimd.TileRows)
        {
            new Span<T>(packed, depth * TSimd.TileRows).Clear();
        }

        if (depthStep == 1)
        {
            Transposition.Copy(a, rowStep, packed, TSimd.TileRows, height, depth);
        }
        else if (height == TSimd.TileRows)
        {
            for (int k = 0; k < depth; k++)
            {
                Unsafe.CopyBlockUnaligned(
                    packed + (k * TSimd.TileRows),
                    a + (k * depthStep),
                    (uint)(TSimd.TileRows * sizeof(T))
                );
            }
        }
        else
        {
            CopyRows(a, depthStep, packed, TSimd.TileRows, depth, height);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyRows(T* source, nint sourceStride, T* target, nint targetStride, int rows, int columns)
    {
        for (int i = 0; i < rows; i++, source += sourceStride, target += targetStride)
        {
            int j = 0;
            for (; j + TSimd.Lanes <= columns; j += TSimd.Lanes)
            {
                TSimd.Store(TSimd.Load(source + j), target + j);
            }

            for (; j < columns; j++)
            {
                target[j] = source[j];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Padded(int columns) => (columns + TSimd.Lanes - 1) / TSimd.Lanes * TSimd.Lanes;

    /// <summary>The last four vectors make two tiles of two, since a tile of one has too few sums to keep the processor busy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TileWidth(int columnsLeft) =>
        Padded(columnsLeft) == 4 * TSimd.Lanes ? 2 * TSimd.Lanes : Math.Min(TileColumns, columnsLeft);

    /// <summary>This thread's packing buffer, on a cache line.</summary>
    private static T* Scratch()
    {
        const int Line = BlockSizes.CacheLineBytes;
        t_scratch ??= GC.AllocateUninitializedArray<T>(
            (BlockSizes.Depth * (BlockColumns + TSimd.TileRows)) + Line,
            pinned: true
        );
        nint address = (nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(t_scratch));
        return (T*)((address + Line - 1) & -Line);
    }
}
