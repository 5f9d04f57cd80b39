using System.Numerics;
using System.Runtime.CompilerServices;
using Cica.Numerics;

namespace Cica.Formats;

/// <summary>Keeps the given columns of each frame. A column of -1 gives NaN.</summary>
internal sealed class ColumnCollector<T>(string path, int[] columns, int times)
    where T : unmanaged, INumber<T>
{
    private int _time;

    public T[] Values { get; } = LargeArray.Uninitialized<T>(Limits.Count(path, times, columns.Length));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gather(ReadOnlySpan<T> frame, ReadOnlySpan<int> columns, Span<T> into)
    {
        for (int i = 0; i < columns.Length; i++)
        {
            into[i] = columns[i] < 0 ? T.CreateTruncating(double.NaN) : frame[columns[i]];
        }
    }

    public void Add(ReadOnlySpan<T> frame) => Gather(frame, columns, Values.AsSpan(_time++ * columns.Length));
}
