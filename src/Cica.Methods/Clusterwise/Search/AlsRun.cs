using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>Where alternating least squares took a start.</summary>
/// <param name="Partition">Labels from 0; a negative one leaves a subject out.</param>
/// <param name="Losses">The loss of the start, then after each round that lowered it. The last is the partition's.</param>
/// <param name="Converged">False if the limit on rounds stopped it.</param>
/// <param name="FirstRoundLoss">The loss once the subjects have moved for the first time, under the start's subspaces.</param>
internal sealed record Descent(int[] Partition, double[] Losses, bool Converged, double FirstRoundLoss)
{
    public double Loss => Losses[^1];
}

/// <summary>One start under alternating least squares (Durieux and Wilderjans 2019), advanced a round at a time.</summary>
internal sealed class AlsRun(ModelSize model, int[] start, SearchOptions options)
{
    /// <summary>The share of a subject's sum of squares within which two clusters fit it equally well.</summary>
    private const double Tie = 1e-8;

    private readonly List<double> _losses = [];
    private int[] _partition = start;
    private int[] _previous = start;
    private double _firstRoundLoss;

    /// <summary>The clusters whose losses the next round needs.</summary>
    public ClusterQuery[] Queries { get; private set; } = ClusterQuery.Of(start, model);

    public int Rounds => _losses.Count;

    /// <summary>Null until the run has stopped.</summary>
    public Descent? Result { get; private set; }

    /// <summary>Moves every subject to its least loss, ties going to the lowest cluster, and refills any cluster that empties.</summary>
    public static int[] Reassign(int[] partition, IReadOnlyList<double[]> losses, double[] sumsOfSquares)
    {
        int[] moved = [.. partition],
            sizes = new int[losses.Count];
        int[] subjects = [.. Enumerable.Range(0, partition.Length).Where(subject => partition[subject] >= 0)];
        foreach (int subject in subjects)
        {
            int best = 0;
            for (int r = 1; r < losses.Count; r++)
            {
                best = losses[r][subject] < losses[best][subject] - (Tie * sumsOfSquares[subject]) ? r : best;
            }

            sizes[moved[subject] = best]++;
        }

        for (int empty; (empty = Array.IndexOf(sizes, 0)) >= 0;)
        {
            int[] spare = [.. subjects.Where(subject => sizes[moved[subject]] > 1)];
            int worst = spare[Ranking.IndexOfGreatest([.. spare.Select(subject => losses[moved[subject]][subject])])];
            sizes[moved[worst]]--;
            sizes[moved[worst] = empty]++;
        }

        return moved;
    }

    /// <param name="losses">The answers to <see cref="Queries"/>.</param>
    /// <param name="sumsOfSquares">|X_i|^2 of each subject.</param>
    public void Advance(IReadOnlyList<double[]> losses, double[] sumsOfSquares)
    {
        double loss = SearchSpace.OwnLoss(_partition, losses),
            fall = Rounds == 0 ? double.PositiveInfinity : _losses[^1] - loss;
        if (fall < 0)
        {
            // Only rounding can raise the loss.
            Result = new Descent(_previous, [.. _losses], Converged: true, _firstRoundLoss);
            return;
        }

        _losses.Add(loss);
        int[] moved = Reassign(_partition, losses, sumsOfSquares);
        _firstRoundLoss = Rounds == 1 ? SearchSpace.OwnLoss(moved, losses) : _firstRoundLoss;
        bool converged = fall < options.Tolerance || moved.AsSpan().SequenceEqual(_partition);
        if (converged || Rounds > options.MaxRounds)
        {
            Result = new Descent(_partition, [.. _losses], converged, _firstRoundLoss);
            return;
        }

        (_previous, _partition) = (_partition, moved);
        Queries =
        [
            .. MemberSet
                .Of(moved, model.Clusters)
                .Select((members, r) => new ClusterQuery(members, model.Components, Queries[r].Members)),
        ];
    }
}
