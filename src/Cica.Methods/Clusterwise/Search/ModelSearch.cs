using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>One model to be fitted, to all subjects or to some.</summary>
/// <param name="Key">Tells it from the job's other searches, in the checkpoint and in its random streams.</param>
/// <param name="Model">The model.</param>
/// <param name="Starts">Its starts. All leave out the same subjects, if any.</param>
internal sealed record SearchTask(string Key, ModelSize Model, IReadOnlyList<NamedStart> Starts);

/// <summary>The best partition found, with labels from 0, and what came of each start.</summary>
internal sealed record Found(int[] Partition, double Loss, IReadOnlyList<StartOutcome> Starts);

/// <summary>The whole search: ALS from every start, refinement of the best few, then iterated local search.</summary>
internal sealed class ModelSearch(SearchSpace space, SearchOptions options, long seed)
{
    /// <summary>How many distinct ALS results of each model are refined.</summary>
    public const int RefinedResults = 5;

    /// <summary>The share of the subjects that a perturbation moves.</summary>
    private const double Perturbed = 0.2;

    public async Task<Found[]> RunAsync(IReadOnlyList<SearchTask> tasks)
    {
        Descent[][] descents = await DescendAsync(tasks);
        var best = tasks
            .SelectMany((task, t) => Best(task, descents[t]).Select(start => (Task: t, Start: start)))
            .ToArray();
        var refined = await EachAsync(
            "Refining",
            best.Length,
            (k, progress) =>
                RefineAsync(
                    $"{tasks[best[k].Task].Key}/refined {best[k].Start}",
                    tasks[best[k].Task].Model,
                    descents[best[k].Task][best[k].Start],
                    progress
                )
        );
        var byTask = best.Zip(refined)
            .ToLookup(pair => pair.First.Task, pair => (descents[pair.First.Task][pair.First.Start], pair.Second));
        Found[] found = [.. tasks.Select((task, t) => Reduce(task, descents[t], byTask[t]))];
        return options.Perturbations == 0
            ? found
            : await EachAsync("Local search", tasks.Count, (t, progress) => PerturbAsync(tasks[t], found[t], progress));
    }

    /// <summary>Equal for partitions that differ only in the numbering of their clusters.</summary>
    public static string Signature(int[] partition) => string.Join(',', Partitions.Canonical(partition));

    private static StartOutcome Outcome(string name, Descent descent, Refined? refined) =>
        new(
            name,
            descent.Losses[0],
            descent.Loss,
            descent.Losses.Length - 1,
            descent.Converged,
            refined?.Loss ?? descent.Loss,
            refined?.Moves
        )
        {
            FirstRoundLoss = descent.FirstRoundLoss,
            AlsPartition =
            [
                .. descent.Partition.Any(label => label < 0)
                    ? []
                    : Partitions.FromOne(Partitions.Canonical(descent.Partition)),
            ],
        };

    private async Task<Descent[][]> DescendAsync(IReadOnlyList<SearchTask> tasks)
    {
        // A start's first round is the same for every number of components, so those run side by side.
        var order = tasks
            .SelectMany((task, t) => task.Starts.Select((_, s) => (Task: t, Start: s)))
            .OrderBy(run => tasks[run.Task].Model.Clusters)
            .ThenBy(run => run.Start)
            .ToArray();
        AlsStart[] starts =
        [
            .. order.Select(run => new AlsStart(
                $"{tasks[run.Task].Key}/start {run.Start}",
                tasks[run.Task].Model,
                tasks[run.Task].Starts[run.Start].Partition
            )),
        ];
        var results = await Als.RunAsync(
            space,
            starts,
            options,
            done => space.Job.Report("Searching", done, starts.Length)
        );
        var byTask = order.Zip(results).ToLookup(pair => pair.First.Task, pair => pair.Second);
        return [.. tasks.Select((_, t) => byTask[t].ToArray())];
    }

    private IEnumerable<int> Best(SearchTask task, Descent[] descents) =>
        Enumerable
            .Range(0, descents.Length)
            .DistinctBy(start => Signature(descents[start].Partition))
            .OrderBy(start => descents[start].Loss)
            .Take(options.Refine && task.Model.Clusters > 1 ? RefinedResults : 0);

    private async Task<Refined> RefineAsync(string key, ModelSize model, Descent descent, Action<double>? progress)
    {
        if (space.Job.Recall<Refined>(key) is not { } refined)
        {
            space.Job.Remember(key, refined = await Refinement.RunAsync(space, model, descent.Partition, progress));
        }

        return refined;
    }

    private Found Reduce(SearchTask task, Descent[] descents, IEnumerable<(Descent From, Refined To)> refinements)
    {
        var refined = refinements.ToDictionary(
            refinement => Signature(refinement.From.Partition),
            refinement => refinement.To
        );
        var outcomes = new List<StartOutcome>();
        (int[] Partition, double Loss) best = ([], double.PositiveInfinity);
        foreach (var (start, descent) in task.Starts.Zip(descents))
        {
            var better = refined.GetValueOrDefault(Signature(descent.Partition));
            outcomes.Add(Outcome(start.Name, descent, better));
            best =
                outcomes[^1].Loss < best.Loss - space.Resolution
                    ? (better?.Partition ?? descent.Partition, outcomes[^1].Loss)
                    : best;
        }

        return new Found(best.Partition, best.Loss, outcomes);
    }

    private async Task<Found> PerturbAsync(SearchTask task, Found found, Action<double> progress)
    {
        var outcomes = found.Starts.ToList();
        for (int round = 1; round <= options.Perturbations && task.Model.Clusters > 1; round++)
        {
            string key = $"{task.Key}/search {round}";
            int[] start = RandomStarts.Perturb(
                found.Partition,
                task.Model.Clusters,
                Perturbed,
                new RandomStream(seed, key)
            );
            var descent = (await Als.RunAsync(space, [new AlsStart(key, task.Model, start)], options))[0];
            var refined = options.Refine ? await RefineAsync($"{key} refined", task.Model, descent, null) : null;
            outcomes.Add(Outcome($"search {round}", descent, refined));
            if (outcomes[^1].Loss < found.Loss - space.Resolution)
            {
                found = found with { Partition = refined?.Partition ?? descent.Partition, Loss = outcomes[^1].Loss };
            }

            progress((double)round / options.Perturbations);
        }

        return found with
        {
            Starts = outcomes,
        };
    }

    /// <summary>Runs enough sequential searches side by side to keep every thread busy, and no more than the cache holds.</summary>
    private async Task<T[]> EachAsync<T>(string stage, int count, Func<int, Action<double>, Task<T>> run)
    {
        var results = new T[count];
        var shares = new double[count];
        int next = 0,
            lanes = Math.Min(
                Math.Max(RefinedResults, 3 * space.Job.Resources.Silos * space.Job.Resources.Threads),
                space.Problem.WaveClusters
            );
        double done = 0;
        await Task.WhenAll(
            Enumerable
                .Range(0, lanes)
                .Select(async _ =>
                {
                    while (next < count)
                    {
                        int index = next++;
                        results[index] = await run(index, share => Show(index, share));
                        Show(index, 1);
                    }
                })
        );
        return results;

        void Show(int index, double share)
        {
            done += Math.Max(0, share - shares[index]);
            shares[index] = Math.Max(share, shares[index]);
            space.Job.Report(stage, Math.Min(done, count), count);
        }
    }
}
