namespace Cica.Numerics;

/// <summary>Partitions as label vectors, counted from 0 unless a method says otherwise.</summary>
internal static class Partitions
{
    /// <summary>The same groups, numbered from 0 in the order of their first members. Any labels will do.</summary>
    public static int[] Canonical<T>(IEnumerable<T> labels)
        where T : notnull
    {
        var numbers = new Dictionary<T, int>();
        return [.. labels.Select(label => numbers.TryAdd(label, numbers.Count) ? numbers.Count - 1 : numbers[label])];
    }

    /// <summary>The labels as results give them, counted from 1.</summary>
    public static int[] FromOne(IEnumerable<int> labels) => [.. labels.Select(label => label + 1)];

    public static int[] Sizes(ReadOnlySpan<int> labels, int groups)
    {
        var sizes = new int[groups];
        foreach (int label in labels)
        {
            sizes[label]++;
        }

        return sizes;
    }

    /// <summary>The size of each label from 0 to the largest.</summary>
    public static int[] Sizes(int[] labels) => Sizes(labels, labels.Max() + 1);

    /// <summary>The members of each group that has any, in the order of the labels.</summary>
    public static int[][] Groups(IReadOnlyList<int> labels) =>
        [
            .. Enumerable
                .Range(0, labels.Count)
                .GroupBy(item => labels[item])
                .OrderBy(group => group.Key)
                .Select(group => group.ToArray()),
        ];

    public static int[] Members(IReadOnlyList<int> labels, int group) =>
        [.. Enumerable.Range(0, labels.Count).Where(item => labels[item] == group)];

    /// <summary>The adjusted Rand index (Hubert and Arabie 1985) of any two labellings; 1 where it is undefined.</summary>
    public static double AdjustedRandIndex(IReadOnlyList<int> first, IReadOnlyList<int> second)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(second.Count, first.Count, nameof(second));
        Dictionary<long, int> cells = [],
            rows = [],
            columns = [];
        double together = 0,
            inFirst = 0,
            inSecond = 0;
        for (int i = 0; i < first.Count; i++)
        {
            together += Count(cells, ((long)first[i] << 32) | (uint)second[i]);
            inFirst += Count(rows, first[i]);
            inSecond += Count(columns, second[i]);
        }

        double expected = first.Count < 2 ? 0 : inFirst * inSecond / (first.Count * (first.Count - 1.0) / 2);
        double range = ((inFirst + inSecond) / 2) - expected;
        return range == 0 ? 1 : (together - expected) / range;

        // An item forms a pair with each one counted before it.
        static int Count(Dictionary<long, int> counts, long key) =>
            (counts[key] = counts.GetValueOrDefault(key) + 1) - 1;
    }
}
