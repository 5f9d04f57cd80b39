using Cica.Numerics;

namespace Cica;

/// <summary>One step of an agglomeration: the groups that hold two items become one.</summary>
/// <param name="First">An item of one group, counted from 0.</param>
/// <param name="Second">An item of the other.</param>
/// <param name="Height">The distance between the groups.</param>
public sealed record Merge(int First, int Second, double Height);

/// <summary>A hierarchy of items, as the merges that lead from single items to one group.</summary>
/// <param name="Merges">One fewer than there are items, in the order in which they were made.</param>
public sealed record Dendrogram(IReadOnlyList<Merge> Merges)
{
    /// <summary>The labels when <paramref name="groups"/> are left, numbered by first member as R's cutree does.</summary>
    internal int[] Cut(int groups)
    {
        int items = Merges.Count + 1;
        ArgumentOutOfRangeException.ThrowIfLessThan(groups, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(groups, items);
        int[] parent = [.. Enumerable.Range(0, items)];
        foreach (var merge in Merges.Take(items - groups))
        {
            parent[Root(merge.Second)] = Root(merge.First);
        }

        return Partitions.Canonical(Enumerable.Range(0, items).Select(Root));

        int Root(int item)
        {
            while (parent[item] != item)
            {
                item = parent[item] = parent[parent[item]];
            }

            return item;
        }
    }
}
