using Cica.Numerics;

namespace Cica.Methods.Validation;

/// <summary>A partition against known categories, such as diagnoses.</summary>
/// <param name="Groups">The clusters that have a subject with a value, rising.</param>
/// <param name="Categories">The categories, in order.</param>
/// <param name="Counts">The cross-table: groups x categories.</param>
/// <param name="AdjustedRandIndex">1 for the same grouping, about 0 for unrelated ones.</param>
/// <param name="BalancedAccuracy">The mean share of each category in its cluster, under the best one-to-one matching.</param>
/// <param name="ChiSquare">Pearson's statistic, without continuity correction.</param>
/// <param name="DegreesOfFreedom">Those of the statistic.</param>
/// <param name="P">Its p-value.</param>
/// <param name="LeastExpected">The least expected count. Below 5, the p-value is rough.</param>
public sealed record CategoryTest(
    int[] Groups,
    IReadOnlyList<string> Categories,
    Matrix Counts,
    double AdjustedRandIndex,
    double BalancedAccuracy,
    double ChiSquare,
    int DegreesOfFreedom,
    double P,
    double LeastExpected
)
{
    /// <summary>Tests each subject's cluster against its category. Subjects whose category is null are left out.</summary>
    public static CategoryTest Of(IReadOnlyList<int> partition, IReadOnlyList<string?> categories)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(categories.Count, partition.Count, nameof(categories));
        var known = partition.Zip(categories).Where(subject => subject.Second is not null).ToArray();
        ArgumentOutOfRangeException.ThrowIfZero(known.Length, nameof(categories));
        int[] groups = [.. known.Select(subject => subject.First).Distinct().Order()];
        string[] names = [.. known.Select(subject => subject.Second!).Distinct().Order(StringComparer.Ordinal)];
        var counts = Matrix.Create(groups.Length, names.Length, (g, c) =>
            known.Count(subject => subject == (groups[g], names[c]))
        );
        var expected = Matrix.Create(groups.Length, names.Length, (g, c) =>
            Level1.Sum(counts.Row(g)) * counts.Column(c).Sum() / known.Length
        );
        var recall = Matrix.Create(groups.Length, names.Length, (g, c) => counts[g, c] / counts.Column(c).Sum());
        double statistic = counts
            .Values.Zip(expected.Values, (seen, wanted) => (seen - wanted) * (seen - wanted) / wanted)
            .Sum();
        int freedom = (groups.Length - 1) * (names.Length - 1);
        return new CategoryTest(
            groups,
            names,
            counts,
            Partitions.AdjustedRandIndex(
                [.. known.Select(subject => subject.First)],
                Partitions.Canonical(known.Select(subject => subject.Second!))
            ),
            Assignment.MostAlike(recall).Select((c, g) => c < 0 ? 0 : recall[g, c]).Sum() / names.Length,
            statistic,
            freedom,
            Significance.OfChiSquare(statistic, freedom),
            expected.Values.Min()
        );
    }
}
