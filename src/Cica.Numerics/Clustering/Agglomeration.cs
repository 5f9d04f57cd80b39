namespace Cica.Numerics;

/// <summary>Agglomerative clustering of a distance matrix by the Lance-Williams updates.</summary>
internal static class Agglomeration
{
    /// <summary>Always merges the nearest two groups; among equals, those with the lowest first members.</summary>
    public static Dendrogram Cluster(Matrix distances, Linkage linkage)
    {
        int items = distances.Rows;
        bool squared = linkage == Linkage.WardD2;
        var d = Matrix.Create(items, items, (i, j) => squared ? distances[i, j] * distances[i, j] : distances[i, j]);
        int[] sizes = [.. Enumerable.Repeat(1, items)];
        int[] nearest = [.. Enumerable.Range(0, items).Select(NearestLater)];
        var merges = new List<Merge>();
        while (merges.Count < items - 1)
        {
            Compute.ThrowIfCancelled();
            int a = Enumerable.Range(0, items).Where(i => sizes[i] > 0 && nearest[i] >= 0).MinBy(i => d[i, nearest[i]]);
            int b = nearest[a];
            merges.Add(new Merge(a, b, squared ? Math.Sqrt(d[a, b]) : d[a, b]));
            for (int k = 0; k < items; k++)
            {
                if (sizes[k] > 0 && k != a && k != b)
                {
                    d[a, k] = d[k, a] = Update(linkage, d[a, k], d[b, k], d[a, b], sizes[a], sizes[b], sizes[k]);
                }
            }

            (sizes[a], sizes[b]) = (sizes[a] + sizes[b], 0);
            for (int k = 0; k < b; k++)
            {
                if (
                    sizes[k] > 0
                    && (k == a || nearest[k] == a || nearest[k] == b || (k < a && d[k, a] <= d[k, nearest[k]]))
                )
                {
                    nearest[k] = NearestLater(k);
                }
            }
        }

        return new Dendrogram(merges);

        int NearestLater(int item)
        {
            int best = -1;
            for (int other = item + 1; other < items; other++)
            {
                best = sizes[other] > 0 && (best < 0 || d[item, other] < d[item, best]) ? other : best;
            }

            return best;
        }
    }

    /// <summary>The distance from a group k to the union of groups a and b.</summary>
    private static double Update(Linkage linkage, double ak, double bk, double ab, double na, double nb, double nk) =>
        linkage switch
        {
            Linkage.WardD or Linkage.WardD2 => (((na + nk) * ak) + ((nb + nk) * bk) - (nk * ab)) / (na + nb + nk),
            Linkage.Complete => Math.Max(ak, bk),
            Linkage.Single => Math.Min(ak, bk),
            Linkage.Average => ((na * ak) + (nb * bk)) / (na + nb),
            Linkage.McQuitty => (ak + bk) / 2,
            Linkage.Median => ((ak + bk) / 2) - (ab / 4),
            Linkage.Centroid => ((na * ak) + (nb * bk) - (na * nb * ab / (na + nb))) / (na + nb),
            _ => throw new ArgumentOutOfRangeException(nameof(linkage)),
        };
}
