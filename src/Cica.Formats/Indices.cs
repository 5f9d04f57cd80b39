using System.Collections;
using System.Runtime.CompilerServices;

namespace Cica.Formats;

/// <summary>Lists of positions, counted from 0. Where one thing is looked up in another, -1 means that it is absent.</summary>
internal static class Indices
{
    public static int[] All(int count) => [.. Enumerable.Range(0, count)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool AreAll(int[] indices, int count)
    {
        int inPlace = 0;
        while (inPlace < indices.Length && indices[inPlace] == inPlace)
        {
            inPlace++;
        }

        return inPlace == count && indices.Length == count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Of(BitArray flags)
    {
        var indices = new List<int>();
        for (int i = 0; i < flags.Length; i++)
        {
            if (flags[i])
            {
                indices.Add(i);
            }
        }

        return [.. indices];
    }

    public static int[] Where(int count, Func<int, bool> holds) => [.. Enumerable.Range(0, count).Where(holds)];

    public static T[] Pick<T>(IReadOnlyList<T> items, int[] indices) =>
        Array.ConvertAll(indices, index => items[index]);

    /// <summary>Where each of <paramref name="wanted"/> first occurs in <paramref name="items"/>.</summary>
    public static int[] Find<T>(IEnumerable<T> wanted, IReadOnlyList<T> items)
        where T : notnull
    {
        var positions = new Dictionary<T, int>(items.Count);
        for (int i = 0; i < items.Count; i++)
        {
            positions.TryAdd(items[i], i);
        }

        return [.. wanted.Select(item => positions.GetValueOrDefault(item, -1))];
    }
}
