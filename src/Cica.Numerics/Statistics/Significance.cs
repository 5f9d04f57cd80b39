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
