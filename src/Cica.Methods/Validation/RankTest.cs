using Cica.Numerics;

namespace Cica.Methods.Validation;

/// <summary>A test on ranks, which a skewed measure or an outlier cannot mislead. No value may be missing.</summary>
public sealed record RankTest
{
    /// <summary>Kruskal and Wallis's H, corrected for ties; or Spearman's rho.</summary>
    public required double Statistic { get; init; }

    /// <summary>Its p-value.</summary>
    public required double P { get; init; }

    internal static RankTest KruskalWallis(int[] groups, double[] values)
    {
        double[] ranks = Descriptive.Centered(Ranking.MidRanks(values));
        int[][] members = Partitions.Groups(groups);
        double between = members.Sum(own => Math.Pow(own.Sum(subject => ranks[subject]), 2) / own.Length);
        double h = (values.Length - 1) * between / Level1.Dot(ranks, ranks);
        return new RankTest { Statistic = h, P = Significance.OfChiSquare(h, members.Length - 1) };
    }

    internal static RankTest Spearman(double[] first, double[] second)
    {
        double rho = Descriptive.Correlation(Ranking.MidRanks(first), Ranking.MidRanks(second));
        return new RankTest { Statistic = rho, P = Significance.OfCorrelation(rho, first.Length) };
    }
}
