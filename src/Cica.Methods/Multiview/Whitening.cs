using Cica.Numerics;

namespace Cica.Methods.Multiview;

/// <summary>Removes the correlation that all subjects share: M becomes W M W with ones on its diagonal, where W is the inverse root of their mean.</summary>
internal sealed class Whitening(Matrix mean)
{
    private readonly Matrix _inverseRoot = SymmetricEigen.Decompose(mean).Apply(value => 1 / Math.Sqrt(value));

    /// <summary>The mean of regularised matrices, together with the other subjects that the options name.</summary>
    public static Matrix MeanOf(Matrix[] regularized, Connectivity options)
    {
        var mean = Dense.Sum(regularized);
        if (options.WhitenWith is { } other)
        {
            Level1.AddScaled(mean.Values, other.Subjects, options.Regularized(other.Mean).Values);
        }

        mean.Scale(1.0 / (regularized.Length + (options.WhitenWith?.Subjects ?? 0)));
        return mean;
    }

    public Matrix Apply(Matrix correlations) =>
        Connectivity.UnitDiagonal(Dense.Multiply(Dense.Multiply(_inverseRoot, correlations), _inverseRoot));
}
