using Cica.Numerics;

namespace Cica.Methods.Ica;

/// <summary>The stability of independent components over restarts (Himberg, Hyvärinen and Esposito 2004).</summary>
internal static class Icasso
{
    /// <summary>
    /// Clusters the components of all restarts by average linkage on 1 - |r|. A cluster's index is the mean |r| between
    /// its members less their mean |r| with the others.
    /// </summary>
    /// <param name="unmixings">Each restart's weights. The signals are white, so sources correlate as their weights do.</param>
    /// <param name="kept">The restart for whose components the index is wanted.</param>
    public static double[] Stability(IReadOnlyList<Matrix> unmixings, int kept)
    {
        int count = unmixings[0].Rows,
            pooled = count * unmixings.Count;
        var alike = Dense.Gram(new Matrix(pooled, count, [.. unmixings.SelectMany(weights => weights.Values)]));
        int[] clusters = Agglomeration
            .Cluster(Matrix.Create(pooled, pooled, (a, b) => 1 - Math.Abs(alike[a, b])), Linkage.Average)
            .Cut(count);
        double Mean(int cluster, bool within) =>
            (
                from a in Partitions.Members(clusters, cluster)
                from b in Enumerable.Range(0, pooled)
                where a != b && clusters[b] == cluster == within
                select Math.Abs(alike[a, b])
            )
                .DefaultIfEmpty()
                .Average();
        return
        [
            .. clusters
                .Skip(kept * count)
                .Take(count)
                .Select(cluster => unmixings.Count == 1 ? double.NaN : Mean(cluster, true) - Mean(cluster, false)),
        ];
    }
}
