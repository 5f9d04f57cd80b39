using Cica.Numerics;

namespace Cica.Methods.Tensor;

/// <summary>New maps, with the sum of squares that the model now explains, their penalty, and those that are spared it.</summary>
internal sealed record MapUpdate(Matrix Maps, double Explained, double Penalty, int[] NoiseLike);

/// <summary>The maps for fixed time courses and loadings.</summary>
/// <param name="Products">M = Z' Y, for the weights Z of the stacked subjects.</param>
/// <param name="Gram">H = Z' Z.</param>
/// <param name="Maps">The maps so far, for a penalised pass; null for least squares.</param>
/// <param name="Lambda">The penalty's weight.</param>
/// <param name="NoiseLike">The components that are not penalised; null in the first sweep, which finds them.</param>
internal sealed record UpdateMaps(Matrix Products, Matrix Gram, Matrix? Maps, double Lambda, int[]? NoiseLike)
    : Step<MapUpdate>
{
    internal override MapUpdate Run(StudyData study)
    {
        var (maps, penalty, spared) = Maps is null
            ? (Dense.Multiply(SymmetricEigen.Decompose(Gram).PseudoInverse(), Products), 0, [])
            : Penalize(Maps.Clone());
        return new MapUpdate(
            maps,
            (2 * Level1.Dot(maps.Values, Products.Values)) - Level1.Dot(Dense.Gram(maps).Values, Gram.Values),
            penalty,
            spared
        );
    }

    /// <summary>One pass over the maps, each fitted against the latest of the others.</summary>
    private (Matrix Maps, double Penalty, int[] Spared) Penalize(Matrix maps)
    {
        var (spared, penalty) = (new List<int>(NoiseLike ?? []), 0.0);
        for (int j = 0; j < maps.Rows && Gram[j, j] > 0; j++)
        {
            Compute.ThrowIfCancelled();
            double[] residual = Products.Row(j).ToArray();
            for (int k = 0; k < maps.Rows; k++)
            {
                Level1.AddScaled(residual, -Gram[k, j], maps.Row(k));
            }

            var map = maps.Row(j);
            Level1.AddScaled(map, 1 / Gram[j, j], residual);
            double[] shape = Descriptive.Standardized(map);

            // The penalty would turn a surplus map of pure noise into one less Gaussian than the true ones.
            if (NoiseLike is null && Math.Abs(Contrast.LogCosh.Excess(shape)) < 1 / Math.Sqrt(map.Length))
            {
                spared.Add(j);
            }

            if (!spared.Contains(j))
            {
                var (mean, deviation) = (Descriptive.Mean(map), Descriptive.PopulationDeviation(map));
                shape = GaussianPenalty.Minimize(shape, Lambda / (Gram[j, j] * deviation * deviation));
                map.Fill(mean);
                Level1.AddScaled(map, deviation, shape);
                penalty += Lambda * GaussianPenalty.Of(shape);
            }
        }

        return (maps, penalty, [.. spared]);
    }
}
