using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>
/// The tree that <see cref="Agglomeration"/> gives for <see cref="Linkage.WardD2"/>, from the points themselves by a
/// chain of nearest neighbours. It needs no matrix of distances, so its memory is linear in the points.
/// </summary>
internal static class WardChain
{
    /// <param name="points">A row for each.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Dendrogram Cluster(Matrix points)
    {
        var (centroids, groups) = (points.Clone(), new PointSet(points));
        double[] sizes = [.. Enumerable.Repeat(1.0, points.Rows)],
            heights = new double[points.Rows];
        var (chain, merges) = (new List<int>(), new List<Merge>());
        while (groups.Count > 1)
        {
            if (chain.Count == 0)
            {
                chain.Add(groups.Ids[0]);
            }

            int last = chain[^1],
                before = chain.Count > 1 ? chain[^2] : -1;
            var (nearest, cost) = Nearest(groups, last, before, centroids.Row(last), sizes);
            if (nearest != before)
            {
                chain.Add(nearest);
                continue;
            }

            chain.RemoveRange(chain.Count - 2, 2);
            var (kept, gone) = (Math.Min(last, before), Math.Max(last, before));

            // Rounding must not put a merge below those that it is made of.
            heights[kept] = Math.Max(Math.Sqrt(2 * cost), Math.Max(heights[kept], heights[gone]));
            merges.Add(new Merge(kept, gone, heights[kept]));
            sizes[kept] += sizes[gone];
            Span<double> centroid = centroids.Row(kept),
                other = centroids.Row(gone);
            for (int d = 0; d < centroid.Length; d++)
            {
                centroid[d] += (other[d] - centroid[d]) * (sizes[gone] / sizes[kept]);
            }

            groups.Set(kept, centroid);
            groups.Remove(gone);
        }

        return new Dendrogram([.. merges.OrderBy(merge => merge.Height)]);
    }

    /// <summary>Among equals the chain's previous group wins, so that the chain ends; and then the lowest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Group, double Cost) Nearest(
        PointSet groups,
        int group,
        int previous,
        ReadOnlySpan<double> centroid,
        double[] sizes
    )
    {
        var distances = groups.SquaredDistances(centroid);
        var ids = groups.Ids;
        var (nearest, least, size) = (-1, double.PositiveInfinity, sizes[group]);

        // No weight is below that of a merge with a single point, which rules most groups out without a division.
        double reach = double.PositiveInfinity;
        for (int place = 0; place < distances.Length; place++)
        {
            if (distances[place] <= reach && ids[place] is var other && other != group)
            {
                double cost = size * sizes[other] / (size + sizes[other]) * distances[place];
                if (
                    cost < least
                    || nearest < 0
                    || (cost == least && nearest != previous && (other == previous || other < nearest))
                )
                {
                    (nearest, least, reach) = (other, cost, cost * (size + 1) / size * (1 + 1e-12));
                }
            }
        }

        return (nearest, least);
    }
}
