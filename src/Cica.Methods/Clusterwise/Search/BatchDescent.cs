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

    private Optimum _best = new(start.Partition, double.PositiveInfinity, 0);

    /// <summary>The moves that lead from the best partition to the one on trial.</summary>
    private Move[] _batch = [];
    private int[] _trial = start.Partition;

    /// <summary>The clusters whose scores the next step needs.</summary>
    public ClusterQuery[] Queries { get; private set; } = ClusterQuery.Of(start.Partition, start.Model);

    /// <summary>Null until the descent has stopped.</summary>
    public Optimum? Result { get; private set; }

    /// <summary>Runs many descents together, so that they share waves.</summary>
    /// <param name="space">The study.</param>
    /// <param name="starts">Where each begins, and the name under which its result is checkpointed.</param>
    /// <param name="progress">Told after each wave how many waves there have been, and what share of the descents go on.</param>
    public static async Task<Optimum[]> RunAsync(
        SearchSpace space,
        IReadOnlyList<KeyedStart> starts,
        Action<int, double>? progress = null
    )
    {
        var results = starts.Select(start => space.Job.Recall<Optimum>(start.Key)).ToArray();
        int[] open = [.. Enumerable.Range(0, starts.Count).Where(index => results[index] is null)];
        int unfinished = open.Length;
        int mostWaves = 0;

        // Small solves leave the threads idle between waves, unless a second group of descents has a wave under way.
        int groups = space.Problem.HasSmallSolves(space.Job.Study) ? 2 : 1;
        await Task.WhenAll(open.Chunk(Math.Max(1, (open.Length + groups - 1) / groups)).Select(RunGroupAsync));
        return results!;

        async Task RunGroupAsync(int[] group)
        {
            var running = group.ToDictionary(index => index, index => new BatchDescent(space, starts[index]));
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
                        unfinished--;
                    }
                }

                mostWaves = Math.Max(mostWaves, waves);
                progress?.Invoke(mostWaves, (double)unfinished / starts.Count);
            }
        }
    }

    /// <param name="scores">The answers to <see cref="Queries"/>.</param>
    public void Advance(IReadOnlyList<ClusterScore> scores)
    {
        double loss = space.LossOf(_trial, scores);
        if (loss < _best.Loss - space.Resolution)
        {
            _best = new Optimum(_trial, loss, _best.Moves + Moves.Between(_best.Partition, _trial));
            _batch = Moves.Gaining(_trial, [.. scores.Select(score => score.Worth)], space.Resolution);
        }
        else
        {
            _batch = _batch[..(_batch.Length / 2)];
        }

        bool hopeless = _best.Loss - (Outlook * _batch.Sum(move => move.Gain)) > start.LossToReach;
        if (hopeless || _batch.Length == 0)
        {
            Result = _best;
            return;
        }

        _trial = Moves.Apply(_best.Partition, _batch);
        Queries = ClusterQuery.Of(_trial, start.Model);
    }
}
