using Cica.Methods.States;
using Cica.Numerics;

namespace Cica.Methods.Tests;

public class CommonStatesTests
{
    [Fact]
    public void States_that_each_scan_numbers_its_own_way_get_one_number()
    {
        var random = new RandomStream(1, "test");
        var truth = random.Normal(4, 30);
        int[] sequence = [0, 0, 0, 0, 1, 1, 1, 2, 2, 3];
        int[][] orders =
        [
            [0, 1, 2, 3],
            .. Enumerable.Range(0, 9).Select(_ => random.Permutation(4)),
        ];
        ScanStates Scan(int[] order) =>
            new(
                [.. sequence.Select(state => Array.IndexOf(order, state) + 1)],
                Matrix.Create(4, 30, (state, region) => truth[order[state], region] + (0.3 * random.Normal())),
                new double[4],
                0
            );

        var common = CommonStates.Of(new(StateMethod.Kmeans, 4, [.. orders.Select(Scan)], null), new());

        Assert.Equal(orders, common.Numbers);
        Assert.All(common.Scans, scan => Assert.Equal([0.4, 0.3, 0.2, 0.1], scan.Coverage()));
        Close.Absolute(truth, common.Centroids, 0.4);
    }
}
