using System.Numerics;
using System.Runtime.CompilerServices;
using Cica.Numerics;

namespace Cica.Methods.Multiview;

/// <summary>
/// Moves subjects between the clusters of one view. A subject adds a matrix of full rank, so each candidate block must
/// be factored anew; the candidate clusters share that work in the lanes of vectors.
/// </summary>
internal sealed class SubjectMoves
{
    private readonly WishartBlocks _scores;
    private readonly double _concentration;
    private readonly int[] _orders;
    private readonly double[][] _subjects;
    private readonly double[] _constants;
    private readonly double[] _nothing;
    private readonly Vector<double>[] _empty;
    private readonly Vector<double>[] _work;
    private readonly List<Batch> _batches = [];

    public SubjectMoves(Correlations data, int[][] nodeClusters, WishartBlocks scores, double concentration)
    {
        (_scores, _concentration, _orders) = (
            scores,
            concentration,
            Array.ConvertAll(nodeClusters, nodes => nodes.Length)
        );
        int[] entries = [.. nodeClusters.SelectMany(Correlations.Entries)];
        _subjects = [.. Enumerable.Range(0, data.Subjects).Select(subject => Pick(data[subject], entries))];
        _empty =
        [
            .. from order in _orders
            from i in Enumerable.Range(0, order)
            from j in Enumerable.Range(0, i + 1)
            select new Vector<double>(i == j ? scores.Ridge : 0),
        ];
        (_nothing, _work) = (new double[entries.Length], new Vector<double>[LaneCholesky.Size(_orders.Max())]);
        _constants = [.. Enumerable.Repeat(double.NaN, data.Subjects + 2)];
    }

    private static int Lanes => LaneCholesky.Lanes;

    /// <summary>The part of the log posterior that depends on this view's partition.</summary>
    public double Score(int[] partition)
    {
        Load(partition);
        return _batches.Sum(batch => Vector.Sum(batch.Scores))
            + Posterior.Restaurant(Partitions.Sizes(partition), _concentration);
    }

    /// <summary>Gives each subject in turn its best cluster, which may be a new one.</summary>
    /// <returns>The new partition, numbered by first member; null if nobody moved.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[]? Pass(int[] partition, int[] order)
    {
        Load(partition);
        int[] labels = [.. partition];
        bool moved = false;
        foreach (int subject in order)
        {
            Compute.ThrowIfCancelled();
            int own = labels[subject],
                best = Choose(subject, own);
            if (best != own)
            {
                Apply(subject, own, -1);
                Apply(subject, best, 1);
                (labels[subject], moved) = (best, true);
            }
        }

        return moved ? Partitions.Canonical(labels) : null;
    }

    private static double[] Pick(double[] matrix, int[] entries)
    {
        var picked = new double[entries.Length];
        for (int at = 0; at < entries.Length; at++)
        {
            picked[at] = matrix[entries[at]];
        }

        return picked;
    }

    private static Vector<double> Only(int lane, double value) => Vector<double>.Zero.WithElement(lane, value);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(
        ReadOnlySpan<Vector<double>> sums,
        Vector<double> signs,
        ReadOnlySpan<double> matrix,
        Span<Vector<double>> into
    )
    {
        for (int at = 0; at < sums.Length; at++)
        {
            into[at] = Vector.MultiplyAddEstimate(signs, new Vector<double>(matrix[at]), sums[at]);
        }
    }

    private void Load(int[] partition)
    {
        _batches.Clear();
        for (int subject = 0; subject < partition.Length; subject++)
        {
            while (_batches.Count * Lanes <= partition[subject])
            {
                _batches.Add(new Batch([.. _empty]));
            }

            Apply(subject, partition[subject], 1);
        }

        _batches.ForEach(batch => batch.Scores = Try(batch, default, _nothing));
    }

    /// <summary>Tries the subject out of its own cluster and in each of the others, one of which is empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Choose(int subject, int own)
    {
        if (_batches.TrueForAll(batch => Vector.GreaterThanAll(batch.Sizes, default)))
        {
            _batches.Add(new Batch([.. _empty]));
        }

        var (best, bestGain, staying) = (own, double.NegativeInfinity, 0.0);
        for (int index = 0; index < _batches.Count; index++)
        {
            var batch = _batches[index];
            var signs = own / Lanes == index ? Vector<double>.One + Only(own % Lanes, -2) : Vector<double>.One;
            batch.Tried = Try(batch, signs, _subjects[subject]);
            var others = batch.Sizes + Vector.Min(signs, default);
            var gains =
                (signs * (batch.Tried - batch.Scores))
                + Vector.Log(
                    Vector.ConditionalSelect(
                        Vector.GreaterThan(others, default),
                        others,
                        new Vector<double>(_concentration)
                    )
                );
            for (int lane = 0; lane < Lanes; lane++)
            {
                int cluster = (index * Lanes) + lane;
                staying = cluster == own ? gains[lane] : staying;
                (best, bestGain) = cluster != own && gains[lane] > bestGain ? (cluster, gains[lane]) : (best, bestGain);
            }
        }

        return bestGain > staying + IcmSearch.LeastGain ? best : own;
    }

    /// <summary>Puts a subject into a cluster or takes it out. The cluster's score becomes the one that was last tried.</summary>
    private void Apply(int subject, int cluster, double sign)
    {
        var (batch, lane) = (_batches[cluster / Lanes], cluster % Lanes);
        Add(batch.Sums, Only(lane, sign), _subjects[subject], batch.Sums);
        batch.Sizes += Only(lane, sign);
        batch.Scores = batch.Scores.WithElement(lane, batch.Tried[lane]);
    }

    /// <summary>Each cluster's score with a subject's matrix added, taken away or neither.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> Try(Batch batch, Vector<double> signs, double[] matrix)
    {
        Vector<double> sizes = batch.Sizes + signs,
            scores = default;
        for (int lane = 0; lane < Lanes; lane++)
        {
            scores = scores.WithElement(lane, Constant((int)sizes[lane]));
        }

        int first = 0;
        foreach (int order in _orders)
        {
            int size = LaneCholesky.Size(order);
            Add(batch.Sums.AsSpan(first, size), signs, matrix.AsSpan(first), _work);
            scores -=
                (new Vector<double>(order + 3) + (sizes * _scores.DegreesOfFreedom))
                * 0.5
                * LaneCholesky.Factor(_work, order);
            first += size;
        }

        return scores;
    }

    private double Constant(int subjects) =>
        double.IsNaN(_constants[subjects]) ? _constants[subjects] = SumOfConstants(subjects) : _constants[subjects];

    private double SumOfConstants(int subjects) => _orders.Sum(order => _scores.Constant(order, subjects));

    /// <summary>A cluster in each lane: its blocks' sums with the ridge, one after another.</summary>
    private sealed class Batch(Vector<double>[] sums)
    {
        public Vector<double>[] Sums => sums;

        public Vector<double> Sizes { get; set; }

        public Vector<double> Scores { get; set; }

        public Vector<double> Tried { get; set; }
    }
}
