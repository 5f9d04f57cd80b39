namespace Cica.Methods.Clusterwise;

/// <summary>How hard a refit searches.</summary>
internal enum SearchEffort
{
    /// <summary>As the fit's own options say.</summary>
    Full,

    /// <summary>A few starts of its own, with no crossing: enough to find groups that lie apart.</summary>
    Quick,
}

/// <summary>A study that is ready to be searched. Its fits and its refits on subsets share one route.</summary>
internal sealed class StudySearch(IJob job, ClusterwiseAnalysis fit, SearchSpace space)
{
    private Matrix[]? _distances;

    /// <summary>The subjects as the search explores them, which may be reduced.</summary>
    public SearchSpace Space => space;

    public Route Route => space.Problem.Route;

    public static async Task<StudySearch> OpenAsync(IJob job, ClusterwiseAnalysis fit) =>
        new(job, fit, await SearchSpace.OpenAsync(job, PlanRoutes(fit, job.Study, job.Resources).Search.Problem));

    public static JobPlan Plan(ClusterwiseAnalysis fit, StudyShape study, Resources resources)
    {
        var (search, finish) = PlanRoutes(fit, study, resources);
        return search == finish
            ? search.Cost
            : finish.Cost with
            {
                Description = search.Cost.Description,
                Seconds = search.Cost.Seconds + finish.Cost.Seconds,
            };
    }

    public async Task<SubjectGeometry[]> GeometryAsync() =>
        await GeometryAsync([.. Enumerable.Range(0, job.Study.Subjects)]);

    public async Task<ClusterwiseFit[]> FitAsync(IReadOnlyList<SubjectGeometry> geometry)
    {
        var starts = new StartSet(fit.Starts, job.Study.Subjects, fit.Seed);
        SearchTask[] tasks =
        [
            .. fit.Models.Select(model => new SearchTask(model.Name, model, starts.For(model, geometry))),
        ];
        var found = await new ModelSearch(space, fit.Search, fit.Seed).RunAsync(tasks);
        int[] atBest =
        [
            .. found.Select(best => best.Starts.Count(start => start.Loss <= best.Loss + space.Resolution)),
        ];
        var full = space;
        if (fit.Search.SubjectRank is not null)
        {
            full = await SearchSpace.OpenAsync(job, PlanRoutes(fit, job.Study, job.Resources).Finish.Problem);
            AlsStart[] last =
            [
                .. fit.Models.Zip(found, (model, best) =>
                    new AlsStart($"{model.Name}/full data", model, best.Partition)
                ),
            ];
            var descents = await Als.RunAsync(full, last, fit.Search, done =>
                job.Report("Settling on the full data", done, last.Length)
            );
            found = [.. found.Zip(descents, (best, descent) => best with { Partition = descent.Partition })];
        }

        return await Finishing.RunAsync(full, fit.Models, found, atBest, fit.Rotation);
    }

    /// <summary>Searches afresh on subsets of the subjects, taking nothing from the whole fit.</summary>
    /// <param name="key">Tells these searches from the job's others, in the checkpoint.</param>
    /// <param name="models">Each must have one of the fit's numbers of components.</param>
    /// <param name="subsets">The subjects of each, in rising order.</param>
    /// <param name="effort">How hard to search.</param>
    /// <returns>For each subset and model, a partition of all the subjects in which those left out have the label -1.</returns>
    public async Task<int[][][]> RefitAsync(
        string key,
        IReadOnlyList<ModelSize> models,
        IReadOnlyList<int[]> subsets,
        SearchEffort effort
    )
    {
        var options = effort == SearchEffort.Full ? fit.Starts : new StartOptions { Random = 3, Rational = [] };
        var tasks = new List<SearchTask>();
        foreach (var (index, subset) in subsets.Index())
        {
            var geometry = effort == SearchEffort.Full ? await GeometryAsync(subset) : [];
            var starts = new StartSet(options, subset.Length, fit.Seed);
            tasks.AddRange(
                models.Select(model => new SearchTask(
                    $"{key} {index}/{model.Name}",
                    model,
                    [
                        .. starts
                            .For(model, geometry)
                            .Select(start =>
                                start with
                                {
                                    Partition = Widen(start.Partition, subset, job.Study.Subjects),
                                }
                            ),
                    ]
                ))
            );
        }

        var found = await new ModelSearch(space, effort == SearchEffort.Full ? fit.Search : new(), fit.Seed).RunAsync(
            tasks
        );
        return [.. found.Select(best => best.Partition).Chunk(models.Count)];
    }

    /// <summary>The route of the search, and that on which its best partitions are finished: another only with a subject rank.</summary>
    internal static (RoutePlan Search, RoutePlan Finish) PlanRoutes(
        ClusterwiseAnalysis fit,
        StudyShape study,
        Resources resources
    )
    {
        var shape = fit.Preprocessing.Apply(study);
        long held =
            Finishing.Bytes(shape, fit.Models, fit.Starts.Count, resources.Threads)
            + (
                RationalComponents(fit).Length > 0
                    ? SubjectDistances.Bytes(shape, RationalComponents(fit), resources)
                    : 0
            );
        int runs =
            fit.Starts.Count
            + ((fit.Search.Refine ? 2 : 1) * fit.Search.Perturbations)
            + (fit.Search.Refine ? ModelSearch.RefinedResults : 0);
        var work = new Workload(
            fit.Preprocessing,
            fit.Search.SubjectRank,
            fit.Search.Route,
            fit.Models,
            Math.Max(1, runs)
        );
        var search = Planner.Choose(study, work, resources, held);
        return (
            search,
            fit.Search.SubjectRank is null
                ? search
                : Planner.Choose(
                    study,
                    work with
                    {
                        SubjectRank = null,
                        Route = Route.Auto,
                        Starts = 1,
                    },
                    resources,
                    search.Cost.MemoryBytes
                )
        );
    }

    private static int[] RationalComponents(ClusterwiseAnalysis fit) =>
        fit.Starts.Rational.Count == 0
            ? []
            : [.. fit.Models.Where(model => model.Clusters > 1).Select(model => model.Components).Distinct().Order()];

    private async Task<SubjectGeometry[]> GeometryAsync(int[] subset)
    {
        int[] components = RationalComponents(fit);
        _distances ??=
            components.Length > 0 ? await SubjectDistances.ComputeAsync(job, fit.Preprocessing, components) : [];
        return await job.RunAsync([
            .. components.Zip(_distances, (count, all) =>
                new GeometryStep(count, all.SelectRows(subset).SelectColumns(subset), fit.Starts.Rational)
            ),
        ]);
    }

    private static int[] Widen(int[] labels, int[] subset, int subjects)
    {
        int[] all = [.. Enumerable.Repeat(-1, subjects)];
        foreach (var (subject, label) in subset.Zip(labels))
        {
            all[subject] = label;
        }

        return all;
    }
}
