using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Cica.Numerics;

namespace Cica.Methods.States;

/// <summary>K-means on the rows of a matrix, and the seeding and assignment that its relatives share.</summary>
internal sealed class KMeans(Matrix rows)
{
    public const int MaxRounds = 300;

    /// <summary>A start stops when its centres move by less than this share of the columns' mean variance.</summary>
    public const double Tolerance = 1e-5;

    private const int Starts = 10;

    private readonly PointSet _points = new(rows);
    private readonly double[] _nearest = new double[rows.Rows];
    private readonly long[] _chosen = new long[rows.Rows];
    private readonly double _variance = MeanVariance(rows);

    public Clustered Best(int clusters, RandomStream random) =>
        Enumerable
            .Range(0, Starts)
            .Select(_ => From(Seed(clusters, random), Tolerance))
            .MinBy(start => start.Wcss)
            .Clustered;

    /// <summary>Rows to start from, by the greedy form of k-means++ (Arthur and Vassilvitskii 2007).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Seed(int clusters, RandomStream random)
    {
        List<int> seeds = [random.Next(rows.Rows)];
        double[] nearest = _points.SquaredDistances(rows.Row(seeds[0])).ToArray(),
            trial = new double[rows.Rows],
            best = new double[rows.Rows];
        while (seeds.Count < clusters)
        {
            var (total, chosen, least) = (TensorPrimitives.Sum<double>(nearest), 0, double.PositiveInfinity);
            for (int draws = 2 + (int)Math.Log(clusters); draws > 0; draws--)
            {
                int row = 0;
                for (double left = random.Uniform() * total; row < rows.Rows - 1 && (left -= nearest[row]) >= 0;)
                {
                    row++;
                }

                TensorPrimitives.Min(nearest, _points.SquaredDistances(rows.Row(row)), trial);
                if (TensorPrimitives.Sum<double>(trial) is var sum && sum < least)
                {
                    (chosen, least, best, trial) = (row, sum, trial, best);
                }
            }

            seeds.Add(chosen);
            (nearest, best) = (best, nearest);
        }

        return [.. seeds];
    }

    /// <summary>Lloyd's rounds from some rows as centres.</summary>
    public (Clustered Clustered, double Wcss) From(int[] seeds, double tolerance)
    {
        var centres = rows.SelectRows(seeds);
        int[] before = [];
        for (int round = 0; round < MaxRounds; round++)
        {
            int[] labels = Assign(centres);
            var next = Clustered.ByMeans(rows, FillEmpty(labels, seeds.Length), seeds.Length).Centroids;
            bool done =
                labels.AsSpan().SequenceEqual(before)
                || Math.Pow(TensorPrimitives.Distance<double>(next.Values, centres.Values), 2) <= tolerance * _variance;
            (centres, before) = (next, labels);
            if (done)
            {
                break;
            }
        }

        return (new(Assign(centres), centres), TensorPrimitives.Sum<double>(_nearest));
    }

    /// <summary>Each row's nearest centre; the first of equals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Assign(Matrix centres)
    {
        var (chosen, nearest) = (_chosen, _nearest);
        Array.Clear(chosen);
        _points.SquaredDistances(centres.Row(0)).CopyTo(nearest);
        for (int k = 1; k < centres.Rows; k++)
        {
            var distances = _points.SquaredDistances(centres.Row(k));
            int row = 0;
            for (; row <= nearest.Length - Vector<double>.Count; row += Vector<double>.Count)
            {
                Vector<double> distance = new(distances[row..]),
                    least = new(nearest, row);
                var closer = Vector.LessThan(distance, least);
                Vector.ConditionalSelect(closer, distance, least).CopyTo(nearest, row);
                Vector
                    .ConditionalSelect(closer, new Vector<long>(k), new Vector<long>(chosen, row))
                    .CopyTo(chosen, row);
            }

            for (; row < nearest.Length; row++)
            {
                (chosen[row], nearest[row]) =
                    distances[row] < nearest[row] ? (k, distances[row]) : (chosen[row], nearest[row]);
            }
        }

        var labels = new int[chosen.Length];
        TensorPrimitives.ConvertTruncating<long, int>(chosen, labels);
        return labels;
    }

    private static double MeanVariance(Matrix rows)
    {
        var centered = rows.Clone();
        centered.CenterColumns();
        return centered.SumOfSquares() / centered.Values.Length;
    }

    /// <summary>Gives each empty cluster the row that is farthest from its own centre, of those that can be spared.</summary>
    private int[] FillEmpty(int[] labels, int clusters)
    {
        for (
            int[] sizes = Partitions.Sizes(labels, clusters);
            Array.IndexOf(sizes, 0) is >= 0 and var empty;
            sizes[empty]++
        )
        {
            int farthest = Enumerable
                .Range(0, labels.Length)
                .Where(row => sizes[labels[row]] > 1)
                .MaxBy(row => _nearest[row]);
            sizes[labels[farthest]]--;
            labels[farthest] = empty;
        }

        return labels;
    }
}
