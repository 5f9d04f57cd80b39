using System.Numerics;

namespace Cica.Numerics.Tests;

/// <summary>The kernels of the tensor, multiview and states methods, against plain loops.</summary>
public class SmallKernelTests
{
    [Fact]
    public void Skinny_products_are_the_plain_sums() =>
        Seeds.ForEach(
            seed =>
            {
                var sizes = new RandomStream(seed, "sizes");
                int times = 1 + sizes.Next(70);
                int variables = seed % 2 == 0 ? 1 + sizes.Next(40) : 4090 + sizes.Next(21);
                int count = 1 + sizes.Next(7);
                bool single = seed % 4 < 2;
                var random = new RandomStream(times, "test", variables);
                float[] values = [.. random.Normal(times, variables).Values.Select(value => (float)value)];
                var y = new Matrix(times, variables, [.. values.Select(value => (double)value)]);
                var samples = single ? new Samples(times, variables, values) : new Samples(y);
                var (maps, weights) = (random.Normal(count, variables), random.Normal(2 * times, count));
                double Sum(int terms, Func<int, double> term) => Enumerable.Range(0, terms).Sum(term);

                Close.Absolute(
                    Matrix.Create(2 * times, count, (t, k) => Sum(variables, v => y[t % times, v] * maps[k, v])),
                    SkinnyProducts.Project([samples, samples], maps),
                    1e-10
                );
                Close.Absolute(
                    Matrix.Create(count, variables, (k, v) => Sum(2 * times, t => y[t % times, v] * weights[t, k])),
                    SkinnyProducts.Combine([samples, samples], weights),
                    1e-10
                );
            },
            count: 30
        );

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(11)]
    [InlineData(70)]
    public void Both_Cholesky_factors_agree_with_the_eigenvalues(int order)
    {
        Matrix[] matrices =
        [
            .. Enumerable
                .Range(0, LaneCholesky.Lanes)
                .Select(lane => Dense.Gram(new RandomStream(lane, "test").Normal(order, order + 5))),
        ];
        Vector<double>[] packed =
        [
            .. from i in Enumerable.Range(0, order)
            from j in Enumerable.Range(0, i + 1)
            select new Vector<double>([.. matrices.Select(matrix => matrix[i, j])]),
        ];

        var logs = LaneCholesky.Factor(packed, order);

        var diagonal = LaneCholesky.InverseDiagonal(packed, order / 3, new Vector<double>[order]);
        foreach (var (lane, matrix) in matrices.Index())
        {
            var (pairs, factor) = (SymmetricEigen.Decompose(matrix), Cholesky.Of(matrix));
            double log = pairs.Values.Sum(Math.Log);
            Close.Absolute(
                [log, log, pairs.PseudoInverse()[order / 3, order / 3]],
                [logs[lane], factor.LogDeterminant, diagonal[lane]],
                1e-9
            );
            Close.Absolute(pairs.PseudoInverse(), Dense.Gram(factor.Whitener().T), 1e-9);
        }

        Assert.Null(Cholesky.Of(new Matrix(2, 2, [1, 2, 2, 1])));
    }

    [Fact]
    public void Ward_s_chain_gives_the_tree_of_the_distance_matrix() =>
        Seeds.ForEach(
            seed =>
            {
                var sizes = new RandomStream(seed, "sizes");
                int count = 2 + sizes.Next(59);
                int dimensions = 1 + sizes.Next(20);
                var points = new RandomStream(count, "test", dimensions).Normal(count, dimensions);
                var distances = Matrix.Create(count, count, (a, b) =>
                    Math.Sqrt(Enumerable.Range(0, dimensions).Sum(d => Math.Pow(points[a, d] - points[b, d], 2)))
                );
                var (plain, chained) = (Agglomeration.Cluster(distances, Linkage.WardD2), WardChain.Cluster(points));

                Close.Absolute(
                    [.. plain.Merges.Select(merge => merge.Height)],
                    [.. chained.Merges.Select(merge => merge.Height)],
                    1e-10
                );
                Assert.All(Enumerable.Range(1, count), groups => Assert.Equal(plain.Cut(groups), chained.Cut(groups)));
            },
            count: 30
        );

    [Theory]
    [InlineData(Contrast.LogCosh)]
    [InlineData(Contrast.Exp)]
    public void A_contrast_s_derivatives_are_those_of_its_excess(Contrast contrast)
    {
        const double Step = 1e-4;
        double[] at = new RandomStream(1, "test").Normal(1, 19).Values,
            slopes = [.. at];
        double G(double u) => contrast.Excess([u]);

        double curvature = contrast.Differentiate(slopes);

        Close.Absolute([.. at.Select(u => (G(u + Step) - G(u - Step)) / (2 * Step))], slopes, 1e-7);
        Assert.Equal(at.Sum(u => (G(u + Step) - (2 * G(u)) + G(u - Step)) / (Step * Step)), curvature, 1e-5);
        Assert.Equal(0, contrast.Excess(new RandomStream(2, "test").Normal(1, 200_000).Values), 0.003);
    }

    [Fact]
    public void The_false_discovery_adjustment_is_R_s() =>
        Close.Absolute([0.04, 0.16 / 3, 0.16 / 3, 0.5], Significance.BenjaminiHochberg([0.01, 0.04, 0.03, 0.5]), 1e-15);
}
