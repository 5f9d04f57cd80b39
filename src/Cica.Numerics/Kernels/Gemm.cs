using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Cica.Numerics;

/// <summary>
/// General (GEMM) and symmetric (SYRK) matrix products in single or double precision. C must be an untransposed view
/// that overlaps neither factor. On a <see cref="ComputePool"/> large products use its idle threads.
/// </summary>
/// <remarks>
/// An entry's terms are always summed in the same order, so results do not depend on the threads, the vector width or
/// the shape of the rest of the product. Processors without fused multiply-add round differently. NaN propagates.
/// </remarks>
internal static class Gemm
{
    public static VectorWidth Widest =>
        Avx512F.IsSupported ? VectorWidth.Bits512
        : Avx2.IsSupported ? VectorWidth.Bits256
        : VectorWidth.Bits128;

    /// <summary>C = A B.</summary>
    public static void Multiply<T>(MatrixView<T> a, MatrixView<T> b, MatrixView<T> c)
        where T : unmanaged, INumberBase<T>
    {
        c.Clear();
        Add(T.One, a, b, c);
    }

    /// <summary>C += alpha A B.</summary>
    public static void Add<T>(T alpha, MatrixView<T> a, MatrixView<T> b, MatrixView<T> c, VectorWidth? width = null)
        where T : unmanaged, INumberBase<T> => Run(alpha, a, b, c, lowerOnly: false, width ?? Widest);

    /// <summary>
    /// C += A A' on and below the diagonal. Entries above it are undefined until <see cref="MirrorLower"/>.
    /// </summary>
    public static void AddLowerGram<T>(MatrixView<T> a, MatrixView<T> c, VectorWidth? width = null)
        where T : unmanaged, INumberBase<T> => Run(T.One, a, a.T, c, lowerOnly: true, width ?? Widest);

    /// <summary>Copies the lower triangle of a square matrix onto the upper.</summary>
    public static void MirrorLower<T>(MatrixView<T> c)
        where T : unmanaged
    {
        const int Band = 16;
        for (int first = 0; first < c.Rows; first += Band)
        {
            int height = Math.Min(Band, c.Rows - first);
            c.Block(first, 0, height, first).T.CopyTo(c.Block(0, first, first, height));
            for (int i = first + 1; i < first + height; i++)
            {
                for (int j = first; j < i; j++)
                {
                    c[j, i] = c[i, j];
                }
            }
        }
    }

    private static void Run<T>(
        T alpha,
        in MatrixView<T> a,
        in MatrixView<T> b,
        in MatrixView<T> c,
        bool lowerOnly,
        VectorWidth width
    )
        where T : unmanaged, INumberBase<T>
    {
        if (c.IsTransposed || a.Rows != c.Rows || b.Columns != c.Columns || a.Columns != b.Rows)
        {
            throw new ArgumentException(
                $"Cannot multiply {a.Rows} x {a.Columns} by {b.Rows} x {b.Columns} into {c.Rows} x {c.Columns}."
            );
        }

        long work = (long)c.Rows * c.Columns * a.Columns;
        if (work == 0)
        {
            return;
        }

        int blockColumns = BlockSizes.PackedRowBytes / Unsafe.SizeOf<T>();
        int across = (c.Columns + blockColumns - 1) / blockColumns;
        int threads = work < BlockSizes.ThreadedWork ? 1 : Compute.AvailableThreads;
        int down = Math.Max(
            (c.Rows + BlockSizes.PieceRows - 1) / BlockSizes.PieceRows,
            threads == 1 ? 1 : Math.Min(((2 * threads) + across - 1) / across, (c.Rows + 63) / 64)
        );
        int pieceRows = (((c.Rows + down - 1) / down) + 7) & ~7;
        var product = new Product<T>(alpha, a, b, c, lowerOnly, width, pieceRows, blockColumns);
        if (threads > 1)
        {
            Compute.For(product.Pieces, product.AddPiece);
            return;
        }

        for (int piece = 0; piece < product.Pieces; piece++)
        {
            product.AddPiece(piece);
        }
    }

    /// <summary>A product cut into pieces of C that threads can take without meeting.</summary>
    private readonly struct Product<T>(
        T alpha,
        MatrixView<T> a,
        MatrixView<T> b,
        MatrixView<T> c,
        bool lowerOnly,
        VectorWidth width,
        int pieceRows,
        int pieceColumns
    )
        where T : unmanaged, INumberBase<T>
    {
        public int Pieces => Down * ((c.Columns + pieceColumns - 1) / pieceColumns);

        private int Down => (c.Rows + pieceRows - 1) / pieceRows;

        public void AddPiece(int piece)
        {
            int column = piece / Down * pieceColumns,
                row = piece % Down * pieceRows;
            int end = Math.Min(c.Rows, row + pieceRows);
            row = lowerOnly ? Math.Max(row, column) : row;
            if (row >= end)
            {
                return;
            }

            var target = c.Block(row, column, end - row, Math.Min(pieceColumns, c.Columns - column));
            MatrixView<T> left = a.RowRange(row, target.Rows),
                right = b.ColumnRange(column, target.Columns);
            int diagonal = lowerOnly ? row - column : int.MaxValue;
            switch (width)
            {
                case VectorWidth.Bits512:
                    BlockedProduct<T, Vector512<T>, Simd512<T>>.Add(alpha, left, right, target, diagonal);
                    break;
                case VectorWidth.Bits256:
                    BlockedProduct<T, Vector256<T>, Simd256<T>>.Add(alpha, left, right, target, diagonal);
                    break;
                default:
                    BlockedProduct<T, Vector128<T>, Simd128<T>>.Add(alpha, left, right, target, diagonal);
                    break;
            }
        }
    }
}
