using System.Numerics;
using MathNet.Numerics;

namespace Cica.Methods.Multiview;

/// <summary>
/// The log marginal likelihood B of a block, which is m subjects on q nodes, at T degrees of freedom. The block's scale
/// matrix has an inverse-Wishart prior with q + 3 degrees of freedom and scale (2 / T) I, and is integrated out.
/// </summary>
internal sealed class WishartBlocks(int degreesOfFreedom)
{
    /// <summary>Table n holds log Gamma(k / 2) for every k below 2^(n + 1). Each is made when first needed, and never changes.</summary>
    private static readonly Lazy<double[]>[] HalfGammas =
    [
        .. Enumerable.Range(0, 30).Select(n => new Lazy<double[]>(() => TabulateHalfGammas(2 << n))),
    ];

    public int DegreesOfFreedom => degreesOfFreedom;

    /// <summary>What the prior adds to the diagonal of a block's sum of matrices.</summary>
    public double Ridge { get; } = 2.0 / degreesOfFreedom;

    /// <summary>The log of the multivariate gamma function of this order, at half of <paramref name="twice"/>.</summary>
    public static double LogGamma(int order, int twice)
    {
        double[] table = HalfGammas[BitOperations.Log2((uint)twice)].Value;
        return (order * (order - 1) / 4.0 * Math.Log(Math.PI))
            + Numerics.Level1.Sum(table.AsSpan(twice - order + 1, order));
    }

    /// <param name="nodes">q.</param>
    /// <param name="subjects">m.</param>
    /// <param name="logDeterminant">Of the block's sum with the <see cref="Ridge"/>.</param>
    public double Score(int nodes, int subjects, double logDeterminant) =>
        Constant(nodes, subjects) - ((nodes + 3 + (subjects * degreesOfFreedom)) / 2.0 * logDeterminant);

    /// <summary>B of one node alone, which is the same for all, since every diagonal entry is 1.</summary>
    public double LoneNode(int subjects) => Score(1, subjects, Math.Log(subjects + Ridge));

    /// <summary>The part of B that the data do not enter.</summary>
    public double Constant(int nodes, int subjects)
    {
        int prior = nodes + 3,
            data = subjects * degreesOfFreedom;
        return (data / 2.0 * nodes * Math.Log(2))
            + LogGamma(nodes, prior + data)
            - LogGamma(nodes, prior)
            + (prior * nodes / 2.0 * Math.Log(Ridge));
    }

    private static double[] TabulateHalfGammas(int count) =>
        [.. Enumerable.Range(0, count).Select(k => k == 0 ? double.NaN : SpecialFunctions.GammaLn(k / 2.0))];
}
