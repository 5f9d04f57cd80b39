namespace Cica.Tests;

/// <summary>Assertions on numbers that may differ by rounding. NaN is never close to anything.</summary>
internal static class Close
{
    public static void Relative(double expected, double actual, double tolerance) =>
        Assert.True(
            Math.Abs(expected - actual) <= tolerance * Math.Abs(expected),
            $"Expected {expected:R} within {tolerance} relative, but found {actual:R}."
        );

    public static void Absolute(IReadOnlyList<double> expected, IReadOnlyList<double> actual, double tolerance)
    {
        Assert.Equal(expected.Count, actual.Count);
        for (int i = 0; i < expected.Count; i++)
        {
            if (!(Math.Abs(expected[i] - actual[i]) <= tolerance))
            {
                Assert.Fail($"At {i}: expected {expected[i]:R} within {tolerance}, but found {actual[i]:R}.");
            }
        }
    }

    public static void Absolute(Matrix expected, Matrix actual, double tolerance)
    {
        Assert.Equal((expected.Rows, expected.Columns), (actual.Rows, actual.Columns));
        Absolute(expected.Values, actual.Values, tolerance);
    }
}
