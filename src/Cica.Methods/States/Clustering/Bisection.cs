using Cica.Numerics;

namespace Cica.Methods.States;

/// <summary>Bisecting K-means: the cluster with the largest sum of squares is split in two, again and again.</summary>
internal static class Bisection
{
    /// <summary>One cluster, then two, and so on, for as long as there are rows.</summary>
    public static IEnumerable<Clustered> Splits(Matrix rows, RandomStream random)
    {
        var labels = new int[rows.Rows];
        List<Part> parts = [Measure(rows, Clustered.ByMeans(rows, labels, 1), 0)];
        while (true)
        {
            yield return new([.. labels], Matrix.FromRows([.. parts.Select(part => part.Centroid)]));
            int widest = Enumerable.Range(0, parts.Count).Where(k => parts[k].Size > 1).MaxBy(k => parts[k].Squares);
            int[] members = Partitions.Members(labels, widest);
            var own = rows.SelectRows(members);
            var kmeans = new KMeans(own);
            var halves = kmeans.From(kmeans.Seed(2, random), KMeans.Tolerance).Clustered;
            Array.ForEach(Partitions.Members(halves.Labels, 1), member => labels[members[member]] = parts.Count);
            parts[widest] = Measure(own, halves, 0);
            parts.Add(Measure(own, halves, 1));
        }
    }

    private static Part Measure(Matrix rows, Clustered clustered, int cluster)
    {
        int[] members = Partitions.Members(clustered.Labels, cluster);
        var centroid = clustered.Centroids.SelectRows([cluster]);
        return new(
            centroid.Values,
            members.Length,
            new Clustered(new int[members.Length], centroid).Wcss(rows.SelectRows(members))
        );
    }

    private sealed record Part(double[] Centroid, int Size, double Squares);
}
