using Cica.Numerics;

namespace Cica.Methods.Validation;

/// <summary>What an effect size measures.</summary>
public enum EffectMeasure
{
    /// <summary>Between two sets of categories: 0 if they are unrelated, 1 if one determines the other.</summary>
    CramersV,

    /// <summary>The share of a number's variance that is explained.</summary>
    EtaSquared,

    /// <summary>Pearson's r.</summary>
    Correlation,
}

/// <summary>How strong an association is, with a 95% interval.</summary>
public sealed record EffectSize
{
    private const double NormalQuantile = 1.959963984540054;

    /// <summary>Beyond this F the fit is exact but for rounding.</summary>
    private const double ExactF = 1e9;

    /// <summary>What is measured.</summary>
    public required EffectMeasure Measure { get; init; }

    /// <summary>The estimate.</summary>
    public required double Value { get; init; }

    /// <summary>The interval's lower end.</summary>
    public required double Low { get; init; }

    /// <summary>Its upper end.</summary>
    public required double High { get; init; }

    /// <param name="chiSquare">The statistic.</param>
    /// <param name="freedom">Its degrees of freedom.</param>
    /// <param name="most">Its largest possible value: the subjects times one less than the table's shorter side.</param>
    internal static EffectSize? OfChiSquare(double chiSquare, int freedom, double most)
    {
        if (freedom < 1 || !(chiSquare >= 0))
        {
            return null;
        }

        double V(double statistic) => Math.Min(1, Math.Sqrt(statistic / most));
        var (low, high) = Noncentrality.OfChiSquare(chiSquare, freedom);
        return Around(EffectMeasure.CramersV, V(chiSquare), V(low), V(high));
    }

    /// <summary>Eta squared, which is partial if the F test has covariates.</summary>
    internal static EffectSize? OfF(double f, int between, int within)
    {
        if (between < 1 || within < 1 || !(f >= 0))
        {
            return null;
        }

        if (f > ExactF)
        {
            return Around(EffectMeasure.EtaSquared, 1, 1, 1);
        }

        double Share(double noncentrality) => noncentrality / (noncentrality + between + within + 1);
        var (low, high) = Noncentrality.OfF(f, between, within);
        return Around(EffectMeasure.EtaSquared, between * f / ((between * f) + within), Share(low), Share(high));
    }

    /// <summary>The interval is Fisher's.</summary>
    internal static EffectSize? OfCorrelation(double r, int count)
    {
        if (count < 4)
        {
            return null;
        }

        double z = Math.Atanh(Math.Clamp(r, -1, 1));
        double reach = NormalQuantile / Math.Sqrt(count - 3);
        return Around(EffectMeasure.Correlation, r, Math.Tanh(z - reach), Math.Tanh(z + reach));
    }

    // V and eta squared are biased upwards, so where the statistic is far below chance the interval is widened to hold them.
    private static EffectSize Around(EffectMeasure measure, double value, double low, double high) =>
        new()
        {
            Measure = measure,
            Value = value,
            Low = low,
            High = Math.Max(high, value),
        };
}
