using Cica.Numerics;

namespace Cica.Methods.Multiview;

/// <summary>How alike scans' correlation matrices are, as a table of choosers by candidates.</summary>
internal static class ScanLikeness
{
    /// <summary>The Wishart log density of each candidate, with the chooser as its mean (Tokuda and others 2021, equation 13).</summary>
    /// <param name="choosers">Positive definite.</param>
    /// <param name="candidates">Likewise.</param>
    /// <param name="length">The degrees of freedom, which must be at least the order of the matrices.</param>
    public static Matrix Wishart(Matrix[] choosers, Matrix[] candidates, int length)
    {
        int nodes = choosers[0].Rows;
        double constant = (nodes / 2.0 * length * Math.Log(length / 2.0)) - WishartBlocks.LogGamma(nodes, length);
        double[] ownTerms = Array.ConvertAll(candidates, candidate =>
            (length - nodes - 1) / 2.0 * Cholesky.Of(candidate)!.LogDeterminant
        );
        return Matrix.FromRows(Compute.Map(choosers.Length, Row));

        double[] Row(int person)
        {
            var factor = Cholesky.Of(choosers[person])!;
            var inverse = Dense.Gram(factor.Whitener().T);
            double logDeterminant = factor.LogDeterminant;
            var scores = new double[candidates.Length];
            for (int other = 0; other < scores.Length; other++)
            {
                double trace = Level1.Dot(inverse.Values, candidates[other].Values);
                scores[other] = ownTerms[other] - (length / 2.0 * (trace + logDeterminant)) + constant;
            }

            return scores;
        }
    }

    /// <summary>Pearson's correlation of the connections between some nodes (Finn and others 2015).</summary>
    public static Matrix Correlation(Matrix[] choosers, Matrix[] candidates, int[] nodes) =>
        Descriptive.Congruences(CenteredConnections(choosers, nodes), CenteredConnections(candidates, nodes));

    /// <summary>Connections x scans.</summary>
    private static Matrix CenteredConnections(Matrix[] scans, int[] nodes)
    {
        (int First, int Second)[] pairs = [.. from a in nodes from b in nodes where a > b select (a, b)];
        var connections = Matrix.Create(pairs.Length, scans.Length, (pair, scan) =>
            scans[scan][pairs[pair].First, pairs[pair].Second]
        );
        connections.CenterColumns();
        return connections;
    }
}
