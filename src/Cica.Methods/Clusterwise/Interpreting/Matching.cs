using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>The components of one cluster that are most like some reference maps.</summary>
/// <param name="Components">For each reference map, a component counted from 1; 0 if a one-to-one matching has none left.</param>
/// <param name="Congruences">Tucker's congruence of each pair, with its sign; NaN where there is none.</param>
public sealed record Matching(int[] Components, double[] Congruences)
{
    /// <summary>Matches each column of <paramref name="reference"/> with a column of <paramref name="maps"/>.</summary>
    /// <param name="reference">Variables x maps: another cluster's, or templates.</param>
    /// <param name="maps">Variables x components.</param>
    /// <param name="oneToOne">Whether each component may be used once only. If not, each map takes its best, as in the paper.</param>
    public static Matching Of(Matrix reference, Matrix maps, bool oneToOne = false)
    {
        var alike = Descriptive.Congruences(reference, maps);
        int[] best = oneToOne
            ? Assignment.MostAlike(alike)
            :
            [
                .. Enumerable
                    .Range(0, alike.Rows)
                    .Select(row => Ranking.IndexOfGreatest([.. alike.Row(row).ToArray().Select(Math.Abs)])),
            ];
        return new Matching(
            Partitions.FromOne(best),
            [.. best.Select((column, row) => column < 0 ? double.NaN : alike[row, column])]
        );
    }

    /// <summary>The modified RV coefficient between every two clusters' maps: 1 for the same subspace, about 0 for unrelated ones.</summary>
    public static Matrix ClusterRv(IReadOnlyList<Networks> clusters) =>
        ModifiedRv.Between([.. clusters.Select(cluster => cluster.Maps)]);
}
