using Cica.Numerics;

namespace Cica.Methods.Multiview;

/// <summary>An observed agreement, against shuffles.</summary>
/// <param name="Value">The agreement.</param>
/// <param name="P">The share of the shuffles, and itself, that reach it.</param>
/// <param name="FdrP">Adjusted over all pairs of views by Benjamini and Hochberg's method.</param>
public sealed record Agreement(double Value, double P, double FdrP);

/// <summary>One view of a fit against one view of another fit of the same subjects and nodes.</summary>
/// <param name="First">The view of the first, counted from 1.</param>
/// <param name="Second">That of the second.</param>
/// <param name="Nodes">The Dice overlap of their nodes.</param>
/// <param name="Subjects">The adjusted Rand index of their partitions.</param>
public sealed record ViewComparison(int First, int Second, Agreement Nodes, Agreement Subjects)
{
    /// <summary>Clusters of the first view x clusters of the second: how many subjects they share.</summary>
    public IReadOnlyList<int[]> Overlap { get; init; } = [];

    /// <summary>Compares every pair of views. Both models must list the nodes and the subjects in one order.</summary>
    /// <exception cref="InputException">They differ in their number of either.</exception>
    public static IReadOnlyList<ViewComparison> Of(
        MultiviewModel first,
        MultiviewModel second,
        int permutations = 1000,
        long seed = 1
    )
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        Repeats.CheckPermutations(permutations);
        if (first.Views.Length != second.Views.Length || first.Partitions[0].Length != second.Partitions[0].Length)
        {
            throw new InputException(
                "The two fits differ in their nodes or their subjects. Compare fits of the same ones."
            );
        }

        static int[] Shuffled(int[] labels, int[] order) => Array.ConvertAll(order, item => labels[item]);
        var random = new RandomStream(seed, "compare views");
        Agreement[] nodes = Test(first.Views.Length, order =>
                ViewAgreement.Dice(Shuffled(first.Views, order), second.Views).Values
            ),
            subjects = Test(first.Partitions[0].Length, order =>
                [
                    .. from a in first.Partitions.Select(partition => Shuffled(partition, order))
                    from b in second.Partitions
                    select Partitions.AdjustedRandIndex(a, b),
                ]
            );
        return
        [
            .. nodes.Select(
                (overlap, pair) =>
                    new ViewComparison(
                        (pair / second.Partitions.Count) + 1,
                        (pair % second.Partitions.Count) + 1,
                        overlap,
                        subjects[pair]
                    )
                    {
                        Overlap = CrossTable(
                            first.Partitions[pair / second.Partitions.Count],
                            second.Partitions[pair % second.Partitions.Count]
                        ),
                    }
            ),
        ];

        Agreement[] Test(int items, Func<int[], double[]> measure)
        {
            double[] observed = measure([.. Enumerable.Range(0, items)]),
                reached = new double[observed.Length];
            for (int shuffle = 0; shuffle < permutations; shuffle++)
            {
                foreach (var (pair, value) in measure(random.Permutation(items)).Index())
                {
                    reached[pair] += value >= observed[pair] - 1e-12 ? 1 : 0;
                }
            }

            double[] p = Array.ConvertAll(reached, count => (count + 1) / (permutations + 1));
            return
            [
                .. Significance
                    .BenjaminiHochberg(p)
                    .Select((adjusted, pair) => new Agreement(observed[pair], p[pair], adjusted)),
            ];
        }
    }

    private static int[][] CrossTable(int[] first, int[] second)
    {
        int columns = second.Max();
        int[][] shared = [.. Enumerable.Range(0, first.Max()).Select(_ => new int[columns])];
        foreach (var (row, column) in first.Zip(second))
        {
            shared[row - 1][column - 1]++;
        }

        return shared;
    }
}
