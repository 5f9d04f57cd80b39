namespace Cica.Numerics.Tests;

public class ClusteringTests
{
    [Fact]
    public void Every_linkage_cuts_the_paper_example_as_R_does()
    {
        var distances = SharedFiles.Csv("reference/cica/paper-example/rv-distance.csv");
        var expected = SharedFiles.Csv("reference/cica/paper-example/rational-starts.csv", header: true);

        Assert.All(Enum.GetValues<Linkage>(), linkage =>
            Assert.Equal(
                expected.Column((int)linkage).Select(label => (int)label),
                Partitions.FromOne(Agglomeration.Cluster(distances, linkage).Cut(4))
            )
        );
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(6, 6)]
    [InlineData(3, 6)]
    [InlineData(6, 4)]
    public void Assignment_is_as_cheap_as_the_best_by_enumeration(int rows, int columns)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var cost = new RandomStream(seed, "test").Normal(rows, columns);

            int[] match = Assignment.Cheapest(cost);

            Assert.Equal(Math.Min(rows, columns), match.Where(column => column >= 0).Distinct().Count());
            double total = match.Index().Where(pair => pair.Item >= 0).Sum(pair => cost[pair.Index, pair.Item]);
            Assert.Equal(Least(rows > columns ? cost.Transpose() : cost, []), total, 1e-12);
        }

        static double Least(Matrix cost, int[] used) =>
            used.Length == cost.Rows
                ? 0
                : Enumerable
                    .Range(0, cost.Columns)
                    .Except(used)
                    .Min(j => cost[used.Length, j] + Least(cost, [.. used, j]));
    }

    [Theory]
    [InlineData(new[] { 0, 0, 1, 1 }, new[] { 7, 7, -2, -2 }, 1)]
    [InlineData(new[] { 0, 0, 1, 2 }, new[] { 0, 0, 1, 1 }, 4.0 / 7)]
    [InlineData(new[] { 0, 0, 1, 1 }, new[] { 0, 1, 0, 1 }, -0.5)]
    [InlineData(new[] { 0, 0, 0 }, new[] { 1, 1, 1 }, 1)]
    public void Adjusted_Rand_index_has_its_worked_values(int[] first, int[] second, double expected) =>
        Assert.Equal(expected, Partitions.AdjustedRandIndex(first, second), 1e-14);
}
