using System.Runtime.CompilerServices;
using Cica.Numerics;

namespace Cica.Methods.States;

/// <summary>Whether one observable is a trait of the person.</summary>
/// <param name="Observable">Which.</param>
/// <param name="Within">Its discrepancy for each pair of one participant's visits.</param>
/// <param name="Between">That for each pair of participants at one visit.</param>
/// <param name="Nd">The mean between over the mean within: above 1 where people resemble themselves most. NaN if the mean within is 0.</param>
/// <param name="P">The share of shuffles of the scans with a larger ND; NaN likewise.</param>
/// <param name="Shuffled">The ND of the first thousand shuffles.</param>
public sealed record Reliability(
    Observable Observable,
    double[] Within,
    double[] Between,
    double Nd,
    double P,
    double[] Shuffled
);

/// <summary>The normalised distance ND and its permutation test. All pairs are matched once, so a shuffle only looks them up.</summary>
internal sealed class ReliabilityTest
{
    private const int Observables = 5;
    private const int ShufflesKept = 1000;

    /// <summary>A shuffle that only reorders the sums must not count through rounding.</summary>
    private const double Margin = 1 + 1e-12;

    // The discrepancies of scan i with each scan before it.
    private readonly double[][] _table;
    private readonly (int First, int Second)[] _within;
    private readonly (int First, int Second)[] _between;

    /// <param name="scans">Participant p's scan at visit s, at p x visits + s.</param>
    /// <param name="visits">How many each has.</param>
    /// <param name="matching">How states are paired.</param>
    public ReliabilityTest(IReadOnlyList<ScanStates> scans, int visits, StateMatching matching)
    {
        Observed[] observed = [.. scans.Select(Observed.In)];
        _table = Compute.Map(scans.Count, later =>
            observed.Take(later).SelectMany(earlier => matching.Discrepancies(earlier, observed[later])).ToArray()
        );
        (_within, _between) = (WithinPairs(scans.Count / visits, visits), BetweenPairs(scans.Count / visits, visits));
    }

    public static (int First, int Second)[] WithinPairs(int participants, int visits) =>
        [
            .. from person in Enumerable.Range(0, participants)
            from pair in Pairs(visits)
            select ((person * visits) + pair.First, (person * visits) + pair.Second),
        ];

    public static (int First, int Second)[] BetweenPairs(int participants, int visits) =>
        [
            .. from visit in Enumerable.Range(0, visits)
            from pair in Pairs(participants)
            select ((pair.First * visits) + visit, (pair.Second * visits) + visit),
        ];

    /// <param name="shuffles">How many.</param>
    /// <param name="shuffle">Gives one: the scan that each place of the grid gets.</param>
    public Reliability[] Run(int shuffles, Func<int, int[]> shuffle)
    {
        double[] observed = Nd([.. Enumerable.Range(0, _table.Length)]);
        double[][] shuffled = Compute.Map(shuffles, index => Nd(shuffle(index)));
        return
        [
            .. observed.Select(
                (nd, o) =>
                    new Reliability(
                        (Observable)o,
                        Array.ConvertAll(_within, pair => Of(pair.First, pair.Second)[o]),
                        Array.ConvertAll(_between, pair => Of(pair.First, pair.Second)[o]),
                        double.IsFinite(nd) ? nd : double.NaN,
                        double.IsFinite(nd)
                            ? (double)shuffled.Count(other => other[o] > nd * Margin) / shuffles
                            : double.NaN,
                        [.. shuffled.Take(ShufflesKept).Select(other => other[o])]
                    )
            ),
        ];
    }

    private static IEnumerable<(int First, int Second)> Pairs(int count) =>
        from first in Enumerable.Range(0, count)
        from second in Enumerable.Range(first + 1, count - first - 1)
        select (first, second);

    private ReadOnlySpan<double> Of(int a, int b) =>
        _table[Math.Max(a, b)].AsSpan(Math.Min(a, b) * Observables, Observables);

    private double[] Nd(int[] scans) =>
        [.. Means(_between, scans).Zip(Means(_within, scans), (between, within) => between / within)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Means((int First, int Second)[] pairs, int[] scans)
    {
        var means = new double[Observables];
        foreach (var (first, second) in pairs)
        {
            Level1.AddScaled(means, 1.0 / pairs.Length, Of(scans[first], scans[second]));
        }

        return means;
    }
}
