using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>One model to be fitted, to all subjects or to some.</summary>
/// <param name="Group">Names the subjects. Models of one group learn from each other. It is empty or ends in a slash.</param>
/// <param name="Model">The model.</param>
/// <param name="Starts">Its starts. All leave out the same subjects, if any.</param>
internal sealed record SearchTask(string Group, ModelSize Model, IReadOnlyList<NamedStart> Starts)
{
    /// <summary>Tells it from the job's other searches, in the checkpoint and in its random streams.</summary>
    public string Key => Group + Model.Name;
}

/// <summary>A start for one model.</summary>
/// <param name="Key">The name of its result in the checkpoint.</param>
/// <param name="Model">The model.</param>
/// <param name="Partition">Labels from 0; a negative one leaves a subject out.</param>
internal sealed record KeyedStart(string Key, ModelSize Model, int[] Partition)
{
    /// <summary>A descent from here stops early once it is unlikely to get below this loss.</summary>
    public double LossToReach { get; init; } = double.PositiveInfinity;
}

/// <summary>What the search found for one model.</summary>
/// <param name="Partition">The best partition, with labels from 0.</param>
/// <param name="Loss">Its loss, on the subjects as they were searched.</param>
/// <param name="Starts">What came of each start.</param>
internal sealed record Found(int[] Partition, double Loss, IReadOnlyList<StartOutcome> Starts)
{
    /// <summary>Partitions so nearly as good that the exact finish may prefer one.</summary>
    public IReadOnlyList<int[]> RunnersUp { get; init; } = [];

    public SearchSummary? Summary { get; init; }
}

/// <summary>The search of some models, as far as estimates take it: ALS, descents from its best results, and crossing.</summary>
internal sealed class ModelSearch(
    SearchSpace space,
    SearchOptions options,
    long seed,
    SearchCost cost,
    SearchProgress progress
)
{
    /// <summary>How many distinct ALS results go on to a descent, unless there are very many starts.</summary>
    public const int RefinedResults = 8;

    private const int Finalists = 3;

    /// <summary>In resolutions: a hundred-thousandth of the study's sum of squares.</summary>
    private const double FinalistMargin = 1000;

    /// <summary>How many of the distinct ALS results of so many starts go on to a descent.</summary>
    public static int DescentsFrom(int starts) => Math.Min(starts, Math.Max(RefinedResults, starts / 4));

    /// <summary>Equal for partitions that differ only in the numbering of their clusters.</summary>
    public static string Signature(int[] partition) => string.Join(',', Partitions.Canonical(partition));

    public async Task<Found[]> RunAsync(IReadOnlyList<SearchTask> tasks, SearchEffort effort)
    {
        Descent[][] als = await AlternateAsync(tasks);
        if (!options.Refine)
        {
            Found[] plain = [.. tasks.Select((task, t) => BestOfAls(task, als[t]))];
            return await PerturbedAls.RunAsync(space, tasks, plain, options, seed);
        }

        Optimum?[][] descents = await DescendAsync(tasks, als);
        Lineage[] lineages = [.. tasks.Select((task, t) => Lineage.From(task, als[t], descents[t], space.Resolution))];
        if (effort == SearchEffort.Full)
        {
            await new Generations(space, lineages, seed, cost, progress).RunAsync(options.Perturbations);
        }

        return [.. lineages.Select(Conclude)];
    }

    private Found Conclude(Lineage lineage)
    {
        var population = lineage.Population;
        var finalists = population.Finalists(Finalists, FinalistMargin * space.Resolution).ToArray();
        var summary = new SearchSummary
        {
            Descents = population.Descents,
            DescentsAtBest = population.DescentsAtBest,
            Settled = population.DescentsToSettle == 0,
        };
        return new Found(finalists[0].Partition, finalists[0].Loss, lineage.Outcomes)
        {
            RunnersUp = [.. finalists.Skip(1).Select(finalist => finalist.Partition)],
            Summary = lineage.Task.Model.Clusters > 1 ? summary : null,
        };
    }

    private Found BestOfAls(SearchTask task, Descent[] results)
    {
        var best = results.Aggregate((least, next) => next.Loss < least.Loss - space.Resolution ? next : least);
        return new Found(
            best.Partition,
            best.Loss,
            [.. task.Starts.Zip(results, (start, result) => StartOutcome.Of(start.Name, result))]
        );
    }

    /// <summary>The least loss if most starts of ALS reached it, as they do where clusters lie apart; else infinite.</summary>
    private double AgreedLoss(Descent[] results)
    {
        double least = results.Min(result => result.Loss) + space.Resolution;
        int agreeing = results.Count(result => result.Loss <= least);
        return agreeing >= Math.Max(5, results.Length / 2) ? least : double.PositiveInfinity;
    }

    private async Task<Descent[][]> AlternateAsync(IReadOnlyList<SearchTask> tasks)
    {
        // A start's first round is the same for every number of components, so those run side by side.
        var order = tasks
            .SelectMany((task, t) => task.Starts.Select((_, s) => (Task: t, Start: s)))
            .OrderBy(run => tasks[run.Task].Model.Clusters)
            .ThenBy(run => run.Start)
            .ToArray();
        KeyedStart[] starts =
        [
            .. from run in order
            let task = tasks[run.Task]
            select new KeyedStart($"{task.Key}/start {run.Start}", task.Model, task.Starts[run.Start].Partition),
        ];
        double usualRounds = tasks.Average(task => cost.AlsRounds(task.Model));
        var results = await Als.RunAsync(space, starts, options, progress.Alternating(starts), usualRounds);
        var byTask = order.Zip(results).ToLookup(pair => pair.First.Task, pair => pair.Second);
        return [.. tasks.Select((_, t) => byTask[t].ToArray())];
    }

    /// <summary>For each start of each task, where a descent took its ALS result; null if that was not among the best.</summary>
    private async Task<Optimum?[][]> DescendAsync(IReadOnlyList<SearchTask> tasks, Descent[][] als)
    {
        var starts = new List<KeyedStart>();
        var places = new Dictionary<(int Task, string Signature), int>();
        foreach (var (t, task) in tasks.Index().Where(task => task.Item.Model.Clusters > 1))
        {
            var best = als[t]
                .Index()
                .DistinctBy(start => Signature(start.Item.Partition))
                .OrderBy(start => Math.Round(start.Item.Loss / space.Resolution))
                .Take(DescentsFrom(task.Starts.Count));
            double lossToReach = AgreedLoss(als[t]);
            foreach (var (index, result) in best)
            {
                places[(t, Signature(result.Partition))] = starts.Count;
                starts.Add(
                    new KeyedStart($"{task.Key}/descent {index}", task.Model, result.Partition)
                    {
                        LossToReach = lossToReach,
                    }
                );
            }
        }

        var optima = await BatchDescent.RunAsync(space, starts, progress.Descending(starts));
        return [.. als.Select((results, t) => results.Select(result => OptimumOf(t, result)).ToArray())];

        Optimum? OptimumOf(int task, Descent result) =>
            places.TryGetValue((task, Signature(result.Partition)), out int place) ? optima[place] : null;
    }
}
