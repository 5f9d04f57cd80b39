namespace Cica.Numerics;

/// <summary>Orderings in which ties always go to the lowest index.</summary>
internal static class Ranking
{
    /// <summary>The indices of <paramref name="values"/>, from the largest value to the smallest.</summary>
    public static int[] Descending(double[] values) => Order(values, -1);

    /// <summary>The indices of <paramref name="values"/>, from the smallest value to the largest.</summary>
    public static int[] Ascending(double[] values) => Order(values, 1);

    /// <summary>The rank of each value, from 1 for the smallest. Here alone, equal values share the mean of their ranks.</summary>
    public static double[] MidRanks(double[] values)
    {
        var ranks = new double[values.Length];
        int below = 0;
        foreach (int[] tied in Ascending(values).GroupBy(index => values[index]).Select(group => group.ToArray()))
        {
            foreach (int index in tied)
            {
                ranks[index] = below + ((tied.Length + 1) / 2.0);
            }

            below += tied.Length;
        }

        return ranks;
    }

    public static int IndexOfLeast(ReadOnlySpan<double> values) => First(values, 1);

    public static int IndexOfGreatest(ReadOnlySpan<double> values) => First(values, -1);

    private static int[] Order(double[] values, int sign)
    {
        int[] indices = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(indices, (i, j) => values[i].CompareTo(values[j]) is var order and not 0 ? sign * order : i - j);
        return indices;
    }

    private static int First(ReadOnlySpan<double> values, int sign)
    {
        int best = 0;
        for (int i = 1; i < values.Length; i++)
        {
            best = sign * values[i] < sign * values[best] ? i : best;
        }

        return best;
    }
}
