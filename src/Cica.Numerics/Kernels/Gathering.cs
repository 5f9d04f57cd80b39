using System.Numerics;
using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>Copies rows that are too short to repay a call each.</summary>
internal static class Gathering
{
    /// <summary>Row i of the target becomes row rows[i] of the source. Both are untransposed, and equally wide.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rows<T>(MatrixView<T> source, ReadOnlySpan<int> rows, MatrixView<T> target)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(target.Columns, source.Columns, nameof(target));
        int last = source.Columns - Vector<T>.Count;
        for (int i = 0; i < rows.Length; i++)
        {
            var from = source.Row(rows[i]);
            var to = target.Row(i);
            if (last < 0)
            {
                from.CopyTo(to);
                continue;
            }

            // The last vector overlaps the one before it, so that nothing is left over.
            for (int j = 0; j < last; j += Vector<T>.Count)
            {
                Vector.LoadUnsafe(ref from[0], (nuint)j).StoreUnsafe(ref to[0], (nuint)j);
            }

            Vector.LoadUnsafe(ref from[0], (nuint)last).StoreUnsafe(ref to[0], (nuint)last);
        }
    }
}
