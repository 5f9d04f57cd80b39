using System.Numerics;
using System.Runtime.CompilerServices;

namespace Cica.Formats;

/// <summary>The mean of each region's finite values in each frame, or NaN where it has none.</summary>
internal sealed class RegionAverager<T>(int[] columns, int[] regions, int count, int times)
    where T : unmanaged, INumber<T>
{
    private readonly int[] _sizes = new int[count];
    private int _time;

    public Matrix Means { get; } = new(times, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<T> frame)
    {
        var sums = Means.Row(_time++);
        Array.Clear(_sizes);
        for (int i = 0; i < columns.Length; i++)
        {
            if (frame[columns[i]] is var value && T.IsFinite(value))
            {
                sums[regions[i]] += double.CreateTruncating(value);
                _sizes[regions[i]]++;
            }
        }

        for (int region = 0; region < count; region++)
        {
            sums[region] /= _sizes[region];
        }
    }
}
