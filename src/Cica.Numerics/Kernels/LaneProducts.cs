using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Numerics;

/// <summary>
/// Products of several small matrices at once, one in each lane of a vector. Matrices lie row by row. No lane's result
/// depends on another's.
/// </summary>
internal static class LaneProducts
{
    /// <summary>product = scale left right', which must be symmetric. Both factors have <paramref name="order"/> rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Symmetric<T>(
        double scale,
        ReadOnlySpan<Vector<T>> left,
        ReadOnlySpan<Vector<T>> right,
        int order,
        Span<Vector<T>> product
    )
        where T : unmanaged
    {
        int depth = left.Length / order;
        var factor = Lanes.Of<T>(scale);
        Span<Vector<T>> sums = stackalloc Vector<T>[9];
        for (int i = 0; i < order; i += 3)
        {
            var rows = new ThreeRows<T>(left, i, order, depth);
            for (int j = 0; j <= i; j += 3)
            {
                Dots(rows, new ThreeRows<T>(right, j, order, depth), depth, sums);
                for (int row = i; row < Math.Min(i + 3, order); row++)
                {
                    for (int column = j; column < Math.Min(j + 3, row + 1); column++)
                    {
                        var entry = factor * sums[(3 * (row - i)) + column - j];
                        product[(row * order) + column] = entry;
                        product[(column * order) + row] = entry;
                    }
                }
            }
        }
    }

    // The loop stands alone, so that its nine sums stay in the registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Dots<T>(in ThreeRows<T> left, in ThreeRows<T> right, nint depth, Span<Vector<T>> sums)
        where T : unmanaged
    {
        var a = left;
        var b = right;
        Triple<T> first = default;
        Triple<T> second = default;
        Triple<T> third = default;
        for (nint k = 0; k < depth; k++)
        {
            var b0 = Unsafe.Add(ref b.First, k);
            var b1 = Unsafe.Add(ref b.Second, k);
            var b2 = Unsafe.Add(ref b.Third, k);
            first.Add(Unsafe.Add(ref a.First, k), b0, b1, b2);
            second.Add(Unsafe.Add(ref a.Second, k), b0, b1, b2);
            third.Add(Unsafe.Add(ref a.Third, k), b0, b1, b2);
        }

        first.CopyTo(sums);
        second.CopyTo(sums[3..]);
        third.CopyTo(sums[6..]);
    }

    /// <summary>Three rows in a run. Past the end of the matrix, its last row stands in.</summary>
    private readonly ref struct ThreeRows<T>
        where T : unmanaged
    {
        public readonly ref Vector<T> First;
        public readonly ref Vector<T> Second;
        public readonly ref Vector<T> Third;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ThreeRows(ReadOnlySpan<Vector<T>> matrix, int first, int rows, int columns)
        {
            First = ref MemoryMarshal.GetReference(matrix.Slice(first * columns, columns));
            Second = ref MemoryMarshal.GetReference(matrix.Slice(Math.Min(first + 1, rows - 1) * columns, columns));
            Third = ref MemoryMarshal.GetReference(matrix.Slice(Math.Min(first + 2, rows - 1) * columns, columns));
        }
    }

    private struct Triple<T>
        where T : unmanaged
    {
        private Vector<T> _first;
        private Vector<T> _second;
        private Vector<T> _third;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector<T> factor, Vector<T> first, Vector<T> second, Vector<T> third)
        {
            _first = Lanes.MultiplyAdd(factor, first, _first);
            _second = Lanes.MultiplyAdd(factor, second, _second);
            _third = Lanes.MultiplyAdd(factor, third, _third);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void CopyTo(Span<Vector<T>> sums)
        {
            sums[2] = _third;
            sums[1] = _second;
            sums[0] = _first;
        }
    }
}
