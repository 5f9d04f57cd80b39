using System.Numerics.Tensors;

namespace Cica.Numerics;

/// <summary>Summaries of one sample, and similarities of two.</summary>
internal static class Descriptive
{
    public static double Mean(ReadOnlySpan<double> values) => TensorPrimitives.Sum(values) / values.Length;

    /// <summary>The standard deviation with divisor n.</summary>
    public static double PopulationDeviation(ReadOnlySpan<double> values) =>
        Math.Sqrt(CentralSum(values, 2) / values.Length);

    /// <summary>The standard deviation with divisor n - 1.</summary>
    public static double SampleDeviation(ReadOnlySpan<double> values) =>
        Math.Sqrt(CentralSum(values, 2) / (values.Length - 1));

    /// <summary>+1 or -1: the sign that makes the skew of <paramref name="values"/> non-negative.</summary>
    public static double SkewSign(ReadOnlySpan<double> values) => CentralSum(values, 3) < 0 ? -1 : 1;

    /// <summary>Tucker's congruence (the cosine) a.b / (|a| |b|), or 0 if either vector is zero.</summary>
    public static double Congruence(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double lengths = Math.Sqrt(Level1.Dot(a, a)) * Math.Sqrt(Level1.Dot(b, b));
        return lengths > 0 ? Level1.Dot(a, b) / lengths : 0;
    }

    /// <summary>The congruence of every column of <paramref name="a"/> (rows) with every column of <paramref name="b"/>.</summary>
    public static Matrix Congruences(Matrix a, Matrix b)
    {
        var products = Dense.Multiply(a.T, b);
        double[] left = a.View.ColumnSumsOfSquares(),
            right = b.View.ColumnSumsOfSquares();
        return Matrix.Create(a.Columns, b.Columns, (i, j) =>
            left[i] > 0 && right[j] > 0 ? products[i, j] / (Math.Sqrt(left[i]) * Math.Sqrt(right[j])) : 0
        );
    }

    /// <summary>Pearson's correlation, or 0 if either sample is constant.</summary>
    public static double Correlation(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        Congruence(Centered(a), Centered(b));

    /// <summary>The quantile of values in rising order, interpolated at position (n - 1) p, as R and NumPy do.</summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double probability)
    {
        double position = (sorted.Length - 1) * probability;
        int below = (int)position,
            above = Math.Min(below + 1, sorted.Length - 1);
        return sorted[below] + ((position - below) * (sorted[above] - sorted[below]));
    }

    public static double[] Centered(ReadOnlySpan<double> values)
    {
        var result = new double[values.Length];
        TensorPrimitives.Subtract(values, Mean(values), result);
        return result;
    }

    /// <summary>The values with mean 0 and mean square 1; zeros if they are constant.</summary>
    public static double[] Standardized(ReadOnlySpan<double> values)
    {
        double[] result = Centered(values);
        double deviation = Math.Sqrt(Level1.Dot(result, result) / result.Length);
        TensorPrimitives.Multiply(result, deviation > 0 ? 1 / deviation : 0, result);
        return result;
    }

    private static double CentralSum(ReadOnlySpan<double> values, int power)
    {
        double mean = Mean(values),
            sum = 0;
        foreach (double value in values)
        {
            double deviation = value - mean;
            sum += deviation * deviation * (power == 3 ? deviation : 1);
        }

        return sum;
    }
}
