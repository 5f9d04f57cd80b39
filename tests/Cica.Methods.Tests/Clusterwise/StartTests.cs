using Cica.Methods.Clusterwise;
using Cica.Numerics;

namespace Cica.Methods.Tests.Clusterwise;

public class StartTests
{
    [Fact]
    public void Random_starts_are_even_and_unlike_each_other()
    {
        int[][] starts = [.. RandomStarts.Draw(61, 4, 30, seed: 1).Take(30)];

        Assert.All(starts, start => Assert.Equal([15, 15, 15, 16], Partitions.Sizes(start, 4).Order()));
        Assert.All(starts.Index(), later =>
            Assert.All(starts[..later.Index], earlier =>
                Assert.InRange(Partitions.AdjustedRandIndex(earlier, later.Item), -0.2, 0.2)
            )
        );
    }

    [Theory]
    [InlineData(4, 2, 7)]
    [InlineData(5, 3, 25)]
    [InlineData(6, 2, 30)]
    [InlineData(300, 300, 1)]
    public void Where_few_partitions_exist_those_are_used(int subjects, int clusters, int expected)
    {
        int[][] starts = [.. RandomStarts.Draw(subjects, clusters, 30, seed: 1).Take(30)];

        Assert.Equal(expected, starts.DistinctBy(ModelSearch.Signature).Count());
        Assert.All(starts, start => Assert.DoesNotContain(0, Partitions.Sizes(start, clusters)));
    }

    [Fact]
    public void A_perturbation_moves_its_share_and_empties_no_cluster()
    {
        int[] start = [0, 1, .. Enumerable.Repeat(2, 28)];

        Assert.All(Enumerable.Range(0, 50), seed =>
        {
            int[] moved = RandomStarts.Perturb(start, 3, 0.1, new RandomStream(seed, "test"));
            Assert.Equal(3, start.Zip(moved).Count(pair => pair.First != pair.Second));
            Assert.DoesNotContain(0, Partitions.Sizes(moved, 3));
        });
    }

    [Fact]
    public void Duplicate_rational_starts_give_way_to_random_ones()
    {
        var tree = new Dendrogram([
            .. Enumerable.Range(1, 19).Select(item => new Merge(item % 2, item == 19 ? 0 : item + 1, item)),
        ]);
        var options = new StartOptions { Random = 5, Pseudo = [0.1, 0.2] };

        var starts = new StartSet(options, 20, seed: 1).For(
            new ModelSize(2, 2),
            [new SubjectGeometry(2, new Matrix(0, 0), options.Rational, [.. options.Rational.Select(_ => tree)])]
        );

        Assert.Equal(5 + 8 + 32, starts.DistinctBy(start => ModelSearch.Signature(start.Partition)).Count());
        Assert.Equal(["ward.D", "random 6 (for ward.D2)"], starts.Skip(5).Take(2).Select(start => start.Name));
    }

    [Fact]
    public void Modified_RV_equals_its_definition_on_V_by_V_matrices()
    {
        var random = new RandomStream(1, "test");
        Matrix[] maps = [random.Normal(25, 3), random.Normal(25, 3)];
        Matrix[] hollow =
        [
            .. maps.Select(x => Dense.Gram(x)).Select(full => Matrix.Create(25, 25, (i, j) => i == j ? 0 : full[i, j])),
        ];

        Assert.Equal(Descriptive.Congruence(hollow[0].Values, hollow[1].Values), ModifiedRv.Between(maps)[0, 1], 1e-13);
    }
}
