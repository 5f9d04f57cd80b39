namespace Cica.Numerics.Tests;

public class StatisticsTests
{
    [Fact]
    public void Summaries_have_their_worked_values()
    {
        double[] values = [1, 2, 3, 10];

        Assert.Equal(Math.Sqrt(12.5), Descriptive.PopulationDeviation(values), 1e-14);
        Assert.Equal(Math.Sqrt(50.0 / 3), Descriptive.SampleDeviation(values), 1e-14);
        Assert.Equal(4.75, Descriptive.Quantile(values, 0.75));
        Assert.Equal(1, Descriptive.SkewSign(values));
        Assert.Equal(-1, Descriptive.Correlation(values, [9, 8, 7, 0]), 1e-14);
        Assert.Equal([1, 3, 0, 2], Ranking.Descending([1, 5, 1, 5]));
    }

    [Fact]
    public void A_stream_depends_on_its_names_alone()
    {
        double first = new RandomStream(1, "start", 3).Uniform();

        Assert.Equal(first, new RandomStream(1, "start", 3).Uniform());
        Assert.NotEqual(first, new RandomStream(1, "start", 4).Uniform());
        Assert.NotEqual(first, new RandomStream(2, "start", 3).Uniform());
        Assert.NotEqual(first, new RandomStream(1, "other", 3).Uniform());
    }

    [Fact]
    public void Draws_have_the_moments_of_their_distributions()
    {
        var random = new RandomStream(1, "test");
        double[] normal = random.Normal(1, 200_000).Values,
            laplace = [.. normal.Select(_ => random.Laplace())];

        Close.Absolute([0, 0], [Descriptive.Mean(normal), Descriptive.Mean(laplace)], 0.01);
        Close.Absolute(
            [1, Math.Sqrt(2)],
            [Descriptive.SampleDeviation(normal), Descriptive.SampleDeviation(laplace)],
            0.01
        );
        Assert.Equal(Enumerable.Range(0, 50), random.Permutation(50).Order());
    }
}
