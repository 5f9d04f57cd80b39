namespace Cica.Methods.Clusterwise;

/// <summary>Where a descent ended.</summary>
/// <param name="Partition">Labels from 0; a negative one leaves a subject out.</param>
/// <param name="Loss">The partition's loss.</param>
/// <param name="Moves">The moves of subjects that led there.</param>
internal sealed record Optimum(int[] Partition, double Loss, int Moves);

/// <summary>
/// One descent in batches, advanced a wave at a time. All who would be worth more elsewhere move at once. If the true
/// loss does not fall, the better half of them is tried, and so on, until nobody is left.
/// </summary>
internal sealed class BatchDescent(SearchSpace space, KeyedStart start)
{
    /// <summary>On real data, nine descents in ten gain less from here on than this many times what their next batch promises.</summary>
    private const double Outlook = 3;

    private readonly bool _screens = space.Problem.HasSmallSolves(space.Job.Study);
    private Optimum _best = new(start.Partition, double.PositiveInfinity, 0);
    private Move[] _batch = [];
    private bool _askedAll;

    /// <summary>For each cluster of the best partition, what each subject was worth when it was last asked.</summary>
    private readonly double[][] _worth = new double[start.Model.Clusters][];
    private int[] _trial = start.Partition;

    /// <summary>The clusters whose scores the next step needs.</summary>
    public ClusterQuery[] Queries { get; private set; } = ClusterQuery.Of(start.Partition, start.Model);

    /// <summary>Null until the descent has stopped.</summary>
    public Optimum? Result { get; private set; }

    /// <summary>Runs many descents together, so that they share waves.</summary>
    /// <param name="space">The study.</param>
    /// <param name="starts">Where each begins, and the name under which its result is checkpointed.</param>
    /// <param name="progress">Told each start's share of its whole descent, after each wave.</param>
    public static async Task<Optimum[]> RunAsync(
        SearchSpace space,
        IReadOnlyList<KeyedStart> starts,
        Action<double>? progress = null
    )
    {
        var results = starts.Select(start => space.Job.Recall<Optimum>(start.Key)).ToArray();
        var running = Enumerable
            .Range(0, starts.Count)
            .Where(index => results[index] is null)
            .ToDictionary(index => index, index => new BatchDescent(space, starts[index]));
        for (int waves = 1; running.Count > 0; waves++)
        {
            var scores = await space.ScoresAsync(running.Values.SelectMany(descent => descent.Queries));
            foreach (var (index, descent) in running.ToArray())
            {
                descent.Advance([.. descent.Queries.Select(query => scores[query])]);
                if (descent.Result is { } result)
                {
                    results[index] = result;
                    space.Job.Remember(starts[index].Key, result);
                    running.Remove(index);
                }
            }

            // Each wave counts for a seventh of what is left of a descent.
            progress?.Invoke(1 - (running.Count * Math.Pow(6.0 / 7, waves) / starts.Count));
        }

        return results!;
    }

    /// <param name="scores">The answers to <see cref="Queries"/>.</param>
    public void Advance(IReadOnlyList<ClusterScore> scores)
    {
        double loss = space.LossOf(_trial, scores);
        if (_batch.Length == 0 || loss < _best.Loss - space.Resolution)
        {
            _askedAll = Queries[0].Asked is null;
            _best = new Optimum(_trial, loss, _best.Moves + Moves.Between(_best.Partition, _trial));
            Learn(scores);
            _batch = Moves.Gaining(_trial, _worth, space.Resolution);
        }
        else
        {
            _batch = _batch[..(_batch.Length / 2)];
        }

        bool hopeless = _best.Loss - (Outlook * _batch.Sum(move => move.Gain)) > start.LossToReach;
        if (hopeless || (_batch.Length == 0 && _askedAll))
        {
            Result = _best;
            return;
        }

        _trial = Moves.Apply(_best.Partition, _batch);
        // When nobody at the border gains, everyone is asked once more.
        var border = _screens && _batch.Length > 0 ? Border.Of(_trial, _worth, _batch.Length) : null;
        Queries = [.. ClusterQuery.Of(_trial, start.Model).Select((query, r) => query with { Asked = border?[r] })];
    }

    /// <summary>Takes only the worths that were asked for, since others come along only if they happen to be at hand.</summary>
    private void Learn(IReadOnlyList<ClusterScore> scores)
    {
        for (int r = 0; r < scores.Count; r++)
        {
            if (Queries[r].Asked is not { } asked)
            {
                _worth[r] = [.. scores[r].Worth];
                continue;
            }

            foreach (int subject in asked.Subjects)
            {
                _worth[r][subject] = scores[r].Worth[subject];
            }
        }
    }
}
