using MathNet.Numerics;

namespace Cica.Numerics;

/// <summary>P-values, and their adjustment for many tests.</summary>
internal static class Significance
{
    /// <summary>The upper tail of the F distribution, computed directly so that tiny values keep their digits.</summary>
    public static double OfF(double f, int between, int within) =>
        f >= 0 && between > 0 && within > 0
            ? SpecialFunctions.BetaRegularized(within / 2.0, between / 2.0, within / (within + (between * f)))
            : double.NaN;

    /// <summary>The upper tail of the chi-square distribution.</summary>
    public static double OfChiSquare(double statistic, int freedom) =>
        statistic >= 0 && freedom > 0
            ? SpecialFunctions.GammaUpperRegularized(freedom / 2.0, statistic / 2)
            : double.NaN;

    /// <summary>The two-sided p-value of a correlation among <paramref name="count"/> pairs, by the t distribution.</summary>
    public static double OfCorrelation(double r, int count) =>
        OfF((count - 2) * r * r / Math.Max(0, 1 - (r * r)), 1, count - 2);

    /// <summary>The chance of at most <paramref name="heads"/> in <paramref name="tosses"/> of a fair coin.</summary>
    public static double OfFewHeads(int heads, int tosses) =>
        heads >= tosses ? 1 : SpecialFunctions.BetaRegularized(tosses - heads, heads + 1, 0.5);

    /// <summary>Benjamini and Hochberg's adjustment for the false discovery rate.</summary>
    public static double[] BenjaminiHochberg(double[] p)
    {
        var (adjusted, least) = (new double[p.Length], 1.0);
        foreach (var (above, test) in Ranking.Descending(p).Index())
        {
            adjusted[test] = least = Math.Min(least, p[test] * p.Length / (p.Length - above));
        }

        return adjusted;
    }

    /// <summary>Holm's step-down adjustment. NaN stays NaN, and is not counted as a test.</summary>
    public static double[] Holm(double[] p)
    {
        int[] order = [.. Ranking.Ascending(p).Where(test => !double.IsNaN(p[test]))];
        double[] adjusted = [.. p];
        double largest = 0;
        foreach (var (rank, test) in order.Index())
        {
            adjusted[test] = largest = Math.Max(largest, Math.Min(1, (order.Length - rank) * p[test]));
        }

        return adjusted;
    }
}
