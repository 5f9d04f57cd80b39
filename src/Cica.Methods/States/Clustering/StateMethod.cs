using Cica.Numerics;

namespace Cica.Methods.States;

/// <summary>How a scan's volumes are clustered into states.</summary>
public enum StateMethod
{
    /// <summary>K-means, the best of ten starts.</summary>
    Kmeans,

    /// <summary>K-medoids, whose centroids are volumes.</summary>
    Kmedoids,

    /// <summary>Ward's agglomeration.</summary>
    Ward,

    /// <summary>Atomise and agglomerate, breaking up the cluster that explains least variance.</summary>
    Aahc,

    /// <summary>The same, breaking up the cluster with the least sum of cosines.</summary>
    Taahc,

    /// <summary>Bisecting K-means.</summary>
    Bisecting,

    /// <summary>A Gaussian mixture with full covariances.</summary>
    Gmm,

    /// <summary>TAAHC as its authors' program runs it: from the best pair, and by the mean cosine.</summary>
    TaahcAuthors,
}

/// <summary>Runs each <see cref="StateMethod"/>.</summary>
internal static class StateMethods
{
    /// <summary>A clustering of the rows for each number of states, given in rising order. The hierarchies are built once for all.</summary>
    /// <param name="method">The method.</param>
    /// <param name="rows">A row for each volume.</param>
    /// <param name="states">The numbers.</param>
    /// <param name="random">The stream for a number of states, so that none depends on which others are asked for.</param>
    public static Clustered[] Cluster(
        this StateMethod method,
        Matrix rows,
        int[] states,
        Func<int, RandomStream> random
    )
    {
        switch (method)
        {
            case StateMethod.Ward:
                var tree = WardChain.Cluster(rows);
                return Array.ConvertAll(states, count => Clustered.ByMeans(rows, tree.Cut(count), count));
            case StateMethod.Bisecting:
                return
                [
                    .. Bisection
                        .Splits(rows, random(0))
                        .Take(states[^1])
                        .Where(split => states.Contains(split.Centroids.Rows)),
                ];
            case StateMethod.Aahc or StateMethod.Taahc or StateMethod.TaahcAuthors:
                var atomization = new Atomization(rows, method);
                return [.. Enumerable.Reverse(states).Select(atomization.Reduce).Reverse()];
            default:
                var kmeans = new KMeans(rows);
                return Array.ConvertAll(states, count => method switch
                    {
                        StateMethod.Kmeans => kmeans.Best(count, random(count)),
                        StateMethod.Kmedoids => KMedoids.From(rows, kmeans, kmeans.Seed(count, random(count))),
                        _ => GaussianMixture
                            .From(
                                rows,
                                kmeans
                                    .From(kmeans.Seed(count, random(count)), GaussianMixture.StartTolerance)
                                    .Clustered.Labels,
                                count
                            )
                            .Clustered,
                    });
        }
    }
}
