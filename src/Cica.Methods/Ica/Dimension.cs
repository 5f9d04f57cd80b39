using Cica.Numerics;
using MathNet.Numerics;

namespace Cica.Methods.Ica;

/// <summary>How many components a scan was given, and the evidence.</summary>
/// <param name="Components">The number.</param>
/// <param name="Eigenvalues">All T of X X' / (V - 1), from the largest.</param>
/// <param name="KaiserEigenvalues">Those of the correlation matrix, which average 1, if Kaiser's rule decided.</param>
/// <param name="LaplaceEvidence">The log evidence for 1, 2 and more components, if the Laplace estimate decided.</param>
public sealed record Dimension(
    int Components,
    double[] Eigenvalues,
    double[]? KaiserEigenvalues,
    double[]? LaplaceEvidence
)
{
    internal static Dimension Choose(
        CenteredSamples scan,
        Matrix gram,
        double[] gramValues,
        int rank,
        IcaAnalysis options
    )
    {
        double[] eigenvalues = [.. gramValues.Select(value => Math.Max(0, value) / (scan.Variables - 1))];
        if (options.Components is { } given)
        {
            return new(given, eigenvalues, null, null);
        }

        if (options.Rule == DimensionRule.Laplace)
        {
            double[] evidence = Evidence(eigenvalues[..rank], scan.Variables);
            return new(1 + Ranking.IndexOfGreatest(evidence), eigenvalues, null, evidence);
        }

        double[] kaiser = Kaiser(scan, gram, options.Mode);
        return new(Math.Clamp(kaiser.Count(value => value > 1), 1, rank), eigenvalues, kaiser, null);
    }

    private static double[] Kaiser(CenteredSamples scan, Matrix gram, IcaMode mode)
    {
        if (mode == IcaMode.Temporal)
        {
            return [.. SymmetricEigen.Values(scan.Gram(standardized: true)).Select(value => value / scan.Variables)];
        }

        double[] scales =
        [
            .. Enumerable.Range(0, gram.Rows).Select(t => gram[t, t] > 0 ? 1 / Math.Sqrt(gram[t, t]) : 0),
        ];
        return SymmetricEigen.Values(Matrix.Create(gram.Rows, gram.Rows, (s, t) => gram[s, t] * scales[s] * scales[t]));
    }

    /// <summary>Minka's equation 30 for each k, with its sums over the kept eigenvalues carried from one k to the next.</summary>
    private static double[] Evidence(double[] l, double n)
    {
        int d = l.Length;
        var evidence = new double[d - 1];
        double prior = 0,
            logKept = 0,
            logGaps = 0;
        for (int k = 1; k < d; k++)
        {
            double last = l[k - 1],
                noise = Descriptive.Mean(l.AsSpan(k)),
                pairs = (d * (double)k) - (k * (k + 1.0) / 2);
            prior +=
                SpecialFunctions.GammaLn((d - k + 1) / 2.0) - ((d - k + 1) / 2.0 * Math.Log(Math.PI)) - Math.Log(2);
            logKept += Math.Log(last);
            logGaps +=
                l[k..].Sum(later => Math.Log(n * (last - later)))
                + l[..(k - 1)].Sum(earlier => Math.Log((1 / last) - (1 / earlier)));
            double logHessian = logGaps + ((d - k) * l[..k].Sum(kept => Math.Log((1 / noise) - (1 / kept))));
            double value =
                prior
                - (n / 2 * (logKept + ((d - k) * Math.Log(noise))))
                + ((pairs + k) / 2 * Math.Log(2 * Math.PI))
                - (k / 2.0 * Math.Log(n))
                - (logHessian / 2);

            // Equal eigenvalues leave the approximation undefined.
            evidence[k - 1] = double.IsFinite(value) ? value : double.NegativeInfinity;
        }

        return evidence;
    }
}
