using Cica.Numerics;

namespace Cica.Methods.Validation;

/// <summary>A measure in one group.</summary>
/// <param name="Group">The group.</param>
/// <param name="Count">Its subjects that have a value.</param>
/// <param name="Mean">Their mean.</param>
/// <param name="Deviation">Their standard deviation.</param>
public sealed record GroupMean(int Group, int Count, double Mean, double Deviation);

/// <summary>A t-test of two groups, with the standard deviation pooled over all groups.</summary>
/// <param name="First">One group.</param>
/// <param name="Second">The other.</param>
/// <param name="T">The statistic, positive if the first has the larger mean.</param>
/// <param name="P">Its two-sided p-value.</param>
/// <param name="Bonferroni">That p-value, adjusted for all pairs by Bonferroni's rule.</param>
/// <param name="Holm">The same by Holm's.</param>
public sealed record PairTest(int First, int Second, double T, double P, double Bonferroni, double Holm);

/// <summary>A partition against a numeric measure: one-way analysis of variance, and every pair of groups.</summary>
/// <param name="Groups">The measure in each group.</param>
/// <param name="F">The F statistic.</param>
/// <param name="BetweenFreedom">Its degrees of freedom between groups.</param>
/// <param name="WithinFreedom">And within them.</param>
/// <param name="P">Its p-value.</param>
/// <param name="Pairs">The pairwise tests.</param>
public sealed record MeansTest(
    IReadOnlyList<GroupMean> Groups,
    double F,
    int BetweenFreedom,
    int WithinFreedom,
    double P,
    IReadOnlyList<PairTest> Pairs
)
{
    /// <summary>Tests each subject's cluster against its value. Subjects whose value is NaN are left out.</summary>
    public static MeansTest Of(IReadOnlyList<int> partition, IReadOnlyList<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Count, partition.Count, nameof(values));
        GroupMean[] groups =
        [
            .. from subject in partition.Zip(values)
            where double.IsFinite(subject.Second)
            group subject.Second by subject.First into own
            orderby own.Key
            select new GroupMean(own.Key, own.Count(), own.Average(), Descriptive.SampleDeviation([.. own])),
        ];
        int count = groups.Sum(group => group.Count),
            between = groups.Length - 1,
            within = count - groups.Length;
        double mean = groups.Sum(group => group.Count * group.Mean) / count;
        double pooled =
            groups.Where(group => group.Count > 1).Sum(group => (group.Count - 1) * group.Deviation * group.Deviation)
            / within;
        double f = groups.Sum(group => group.Count * Math.Pow(group.Mean - mean, 2)) / between / pooled;

        var pairs = groups
            .SelectMany(
                (a, i) =>
                    groups[(i + 1)..]
                        .Select(b =>
                            (
                                A: a.Group,
                                B: b.Group,
                                T: (a.Mean - b.Mean) / Math.Sqrt(pooled * ((1.0 / a.Count) + (1.0 / b.Count)))
                            )
                        )
            )
            .ToArray();
        double[] p = [.. pairs.Select(pair => Significance.OfF(pair.T * pair.T, 1, within))],
            holm = Significance.Holm(p);
        return new MeansTest(
            groups,
            f,
            between,
            within,
            Significance.OfF(f, between, within),
            [
                .. pairs.Select(
                    (pair, k) => new PairTest(pair.A, pair.B, pair.T, p[k], Math.Min(1, p.Length * p[k]), holm[k])
                ),
            ]
        );
    }
}
