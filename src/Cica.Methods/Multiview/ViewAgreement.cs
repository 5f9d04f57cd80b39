using Cica.Numerics;

namespace Cica.Methods.Multiview;

/// <summary>How far the best starts agree on the views.</summary>
/// <param name="views">For each start, the view of each node, counted from 1.</param>
/// <param name="logPosteriors">Each start's.</param>
internal sealed class ViewAgreement(int[][] views, double[] logPosteriors)
{
    private const int StableAmong = 5;
    private const int DiceAmong = 30;

    /// <summary>The starts from the best.</summary>
    public int[] Ranked { get; } = Ranking.Descending(logPosteriors);

    /// <summary>2 |A and B| / (|A| + |B|) for each view of the first (rows) with each of the second.</summary>
    public static Matrix Dice(int[] first, int[] second)
    {
        int[] rows = Partitions.Sizes(first),
            columns = Partitions.Sizes(second);
        var dice = new Matrix(rows.Length - 1, columns.Length - 1);
        foreach (var (a, b) in first.Zip(second))
        {
            dice[a - 1, b - 1] += 2.0 / (rows[a] + columns[b]);
        }

        return dice;
    }

    /// <summary>Of the best five, the better of the pair whose views have the largest adjusted Rand index.</summary>
    public int StableModel()
    {
        int[] top = [.. Ranked.Take(StableAmong)];
        return top.SelectMany(
                (better, rank) =>
                    top.Skip(rank + 1)
                        .Select(worse =>
                            (Start: better, Index: Partitions.AdjustedRandIndex(views[better], views[worse]))
                        )
            )
            .DefaultIfEmpty((Start: top[0], Index: 1))
            .MaxBy(pair => pair.Index)
            .Start;
    }

    /// <summary>For each view of a model, its best Dice overlap with another model's views, averaged over the best 30.</summary>
    public double[] Stability(int model) => Stability(model, views[model]);

    /// <summary>The 0.95 quantile of each view's stability when the model's nodes are shuffled.</summary>
    public double[] NullStability(int model, IEnumerable<int[]> permutations)
    {
        var shuffled = Matrix.FromRows([
            .. permutations.Select(order => Stability(model, Array.ConvertAll(order, node => views[model][node]))),
        ]);
        return
        [
            .. Enumerable
                .Range(0, shuffled.Columns)
                .Select(view => Descriptive.Quantile([.. shuffled.Column(view).Order()], 0.95)),
        ];
    }

    private double[] Stability(int model, int[] own)
    {
        Compute.ThrowIfCancelled();
        Matrix[] overlaps =
        [
            .. Ranked.Take(DiceAmong).Where(other => other != model).Select(other => Dice(own, views[other])),
        ];
        return
        [
            .. Enumerable
                .Range(0, own.Max())
                .Select(view =>
                    overlaps.Select(dice => dice.Row(view).ToArray().Max()).DefaultIfEmpty(double.NaN).Average()
                ),
        ];
    }
}
