using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>A longer search with ALS alone: move some subjects of the best result at random, run ALS, and keep the better.</summary>
internal static class PerturbedAls
{
    /// <summary>The share of the subjects that a perturbation moves.</summary>
    private const double Perturbed = 0.2;

    public static async Task<Found[]> RunAsync(
        SearchSpace space,
        IReadOnlyList<SearchTask> tasks,
        IReadOnlyList<Found> found,
        SearchOptions options,
        long seed
    )
    {
        int[] searched = [.. Enumerable.Range(0, tasks.Count).Where(t => tasks[t].Model.Clusters > 1)];
        List<StartOutcome>[] outcomes = [.. found.Select(own => own.Starts.ToList())];
        Found[] best = [.. found.Select((own, t) => own with { Starts = outcomes[t] })];
        for (int round = 1; round <= options.Perturbations && searched.Length > 0; round++)
        {
            space.Job.Report("Local search", round - 1, options.Perturbations);
            KeyedStart[] starts = [.. searched.Select(t => Perturb(tasks[t], best[t].Partition, round, seed))];
            foreach (var (t, result) in searched.Zip(await Als.RunAsync(space, starts, options)))
            {
                outcomes[t].Add(StartOutcome.Of($"search {round}", result));
                if (result.Loss < best[t].Loss - space.Resolution)
                {
                    best[t] = best[t] with { Partition = result.Partition, Loss = result.Loss };
                }
            }
        }

        return best;
    }

    private static KeyedStart Perturb(SearchTask task, int[] partition, int round, long seed)
    {
        string key = $"{task.Key}/search {round}";
        var random = new RandomStream(seed, key);
        return new KeyedStart(key, task.Model, RandomStarts.Perturb(partition, task.Model.Clusters, Perturbed, random));
    }
}
