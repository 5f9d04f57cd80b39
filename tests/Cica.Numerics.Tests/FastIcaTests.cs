namespace Cica.Numerics.Tests;

public class FastIcaTests
{
    [Theory]
    [InlineData(1.0)]
    [InlineData(0.5)]
    public void Mixed_sources_are_recovered(double stepSize)
    {
        var random = new RandomStream(3, "test");
        var sources = Matrix.Create(5000, 4, (_, k) => k < 2 ? random.Laplace() : random.Uniform(-1, 1));
        sources.CenterColumns();
        var white = Orthonormal.Basis(Dense.Multiply(sources, random.Normal(4, 4))).Transpose();
        white.Scale(Math.Sqrt(5000));

        var unmixing = FastIca.Symmetric(white, Matrix.Identity(4), new FastIcaSettings(1e-8, 200, stepSize));

        Assert.True(unmixing.Converged);
        var alike = Descriptive.Congruences(sources, Dense.Multiply(unmixing.Weights, white).Transpose());
        Assert.All(Assignment.MostAlike(alike).Index(), match =>
            Assert.True(Math.Abs(alike[match.Index, match.Item]) > 0.995)
        );
        Assert.False(FastIca.Symmetric(white, Matrix.Identity(4), new FastIcaSettings(1e-8, 1, stepSize)).Converged);
    }

    [Fact]
    public void Vector_functions_equal_their_scalar_twins()
    {
        double[] values = [0, 1e-9, -300, 700, .. new RandomStream(1, "test").Normal(1, 5003).Values];
        double[] tanh = [.. values];

        Hyperbolic.Tanh(tanh);

        Close.Absolute([.. values.Select(Math.Tanh)], tanh, 1e-15);
        Close.Relative(values.Average(x => Math.Log(Math.Cosh(x))), Hyperbolic.MeanLogCosh(values), 1e-13);
    }
}
