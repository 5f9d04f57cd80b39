namespace Cica.Methods.Clusterwise;

/// <summary>Settles each model's best partition on the full data.</summary>
/// <param name="full">The subjects as they are.</param>
/// <param name="options">The search's options.</param>
/// <param name="subjectRank">The components of each subject that were searched, if they were reduced.</param>
internal sealed class Settling(SearchSpace full, SearchOptions options, int? subjectRank)
{
    /// <summary>Nobody knows how many waves a finish will take, so each counts for this share of what is left.</summary>
    private const double StepShare = 0.07;

    /// <param name="tasks">The models.</param>
    /// <param name="found">What the search found for each.</param>
    /// <param name="progress">Told what share of the work is done.</param>
    public async Task<Found[]> RunAsync(IReadOnlyList<SearchTask> tasks, Found[] found, Action<double> progress)
    {
        if (!options.Refine)
        {
            return subjectRank is null ? found : await AlternateAsync(tasks, found, progress);
        }

        // A few side by side keep the threads busy, and their clusters' subspaces in memory.
        int together = Math.Max(1, full.Problem.WaveClusters / (4 * tasks.Max(task => task.Model.Clusters)));
        var settled = new List<Found>();
        foreach (var chunk in tasks.Zip(found).Chunk(together))
        {
            int before = settled.Count;
            double left = 1;
            void Stepped()
            {
                left *= 1 - (StepShare / chunk.Length);
                progress((before + (chunk.Length * (1 - left))) / tasks.Count);
            }

            settled.AddRange(await Task.WhenAll(chunk.Select(own => SettleAsync(own.First, own.Second, Stepped))));
            progress((double)settled.Count / tasks.Count);
        }

        return [.. settled];
    }

    private async Task<Found[]> AlternateAsync(IReadOnlyList<SearchTask> tasks, Found[] found, Action<double> progress)
    {
        KeyedStart[] starts =
        [
            .. tasks.Zip(found, (task, best) => new KeyedStart($"{task.Key}/full data", task.Model, best.Partition)),
        ];
        var results = await Als.RunAsync(full, starts, options, progress);
        return [.. found.Zip(results, (best, result) => best with { Partition = result.Partition })];
    }

    private async Task<Found> SettleAsync(SearchTask task, Found found, Action stepped)
    {
        if (found.Summary is null)
        {
            return found;
        }

        string key = $"{task.Key}/finished";
        if (full.Job.Recall<Optimum>(key) is not { } best)
        {
            best = await FinishAsync(task, [found.Partition, .. found.RunnersUp], stepped);
            full.Job.Remember(key, best);
        }

        // The losses of the starts are those of the subjects as they were searched, so the last row's must be too.
        var searched = subjectRank is null ? best : new Optimum(found.Partition, found.Loss, 0);
        bool beatsStarts = searched.Loss < found.Starts.Min(start => start.Loss) - full.Resolution;
        return new Found(
            best.Partition,
            searched.Loss,
            beatsStarts ? [.. found.Starts, StartOutcome.Of("crossing", searched)] : found.Starts
        )
        {
            Summary = found.Summary with { SubjectRank = subjectRank },
        };
    }

    private async Task<Optimum> FinishAsync(SearchTask task, int[][] finalists, Action stepped)
    {
        if (subjectRank is not null)
        {
            // On the full data each solve is costly, so only the finalist that is best there goes on.
            var scored = await Task.WhenAll(
                finalists.Select(async partition => new Optimum(
                    partition,
                    await full.LossAsync(task.Model, partition),
                    0
                ))
            );
            var start = new KeyedStart($"{task.Key}/finalist", task.Model, Least(scored).Partition);
            finalists = [(await BatchDescent.RunAsync(full, [start], (_, _) => stepped()))[0].Partition];
        }

        var finish = new ExactFinish(full, task.Model, stepped);
        var results = new List<Optimum>();
        foreach (int[] partition in finalists)
        {
            results.Add(await finish.RunAsync(partition));
        }

        return Least(results);
    }

    private Optimum Least(IEnumerable<Optimum> results) =>
        results.Aggregate((least, next) => next.Loss < least.Loss - full.Resolution ? next : least);
}
