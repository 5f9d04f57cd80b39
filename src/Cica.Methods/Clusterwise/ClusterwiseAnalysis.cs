namespace Cica.Methods.Clusterwise;

/// <summary>
/// Clusterwise ICA (Durieux and Wilderjans 2019; Durieux et al. 2022): clusters the subjects and estimates each
/// cluster's networks at once.
/// </summary>
/// <param name="Models">The models to fit; see <see cref="ModelSize.Grid"/>.</param>
public sealed record ClusterwiseAnalysis(IReadOnlyList<ModelSize> Models) : Analysis<ClusterwiseResult>
{
    /// <summary>What is done to each subject first.</summary>
    public Preprocessing Preprocessing { get; init; } = new();

    /// <summary>The partitions to start from.</summary>
    public StartOptions Starts { get; init; } = new();

    /// <summary>How hard to search from them.</summary>
    public SearchOptions Search { get; init; } = new();

    /// <summary>How each cluster's subspace becomes its networks.</summary>
    public Rotation Rotation { get; init; }

    internal override string Command => "fit";

    /// <summary>The numbers of components at which subjects are compared for rational starts.</summary>
    internal int[] RationalComponents =>
        Starts.Rational.Count == 0
            ? []
            : [.. Models.Where(model => model.Clusters > 1).Select(model => model.Components).Distinct().Order()];

    internal override void Validate(StudyShape study)
    {
        if (Models.Count == 0 || Models.Distinct().Count() < Models.Count)
        {
            throw new InputException("Give at least one model, and none twice.");
        }

        var shape = Preprocessing.Apply(study);
        foreach (
            var model in Models.OrderByDescending(model => model.Clusters).ThenByDescending(model => model.Components)
        )
        {
            model.Validate(shape, Preprocessing);
        }

        Starts.Validate(study.Subjects, [.. Models.Select(model => model.Clusters).Distinct()]);
        Search.Validate(Models.Max(model => model.Components));
    }

    internal override JobPlan Plan(StudyShape study, Resources resources)
    {
        var (search, finish) = PlanRoutes(study, resources);
        return search == finish
            ? search.Cost
            : finish.Cost with
            {
                Description = search.Cost.Description,
                Seconds = search.Cost.Seconds + finish.Cost.Seconds,
            };
    }

    internal override async Task<ClusterwiseResult> RunAsync(IJob job)
    {
        var (search, finish) = PlanRoutes(job.Study, job.Resources);
        var space = await SearchSpace.OpenAsync(job, search.Problem);
        SubjectGeometry[] geometry = await CompareSubjectsAsync(job);
        var starts = new StartSet(Starts, job.Study.Subjects, Seed);
        SearchTask[] tasks =
        [
            .. Models.Select(model => new SearchTask(model.Name, model, starts.For(model, geometry))),
        ];
        var found = await new ModelSearch(space, Search, Seed).RunAsync(tasks);
        int[] atBest =
        [
            .. found.Select(best => best.Starts.Count(start => start.Loss <= best.Loss + space.Resolution)),
        ];
        if (search != finish)
        {
            space = await SearchSpace.OpenAsync(job, finish.Problem);
            AlsStart[] last =
            [
                .. Models.Zip(found, (model, best) => new AlsStart($"{model.Name}/full data", model, best.Partition)),
            ];
            var descents = await Als.RunAsync(
                space,
                last,
                Search,
                done => job.Report("Settling on the full data", done, last.Length)
            );
            found = [.. found.Zip(descents, (best, descent) => best with { Partition = descent.Partition })];
        }

        var fits = await Finishing.RunAsync(space, Models, found, atBest, Rotation);
        var scree = ScreeTest.Obstacle(Models) is null
            ? ScreeTest.Apply([.. fits.Select(fit => new ModelLoss(fit.Size, fit.Loss))])
            : null;
        return new ClusterwiseResult(
            fits,
            Models is [var only] ? only : scree?.Selected,
            scree,
            geometry,
            search.Problem.Route
        );
    }

    /// <summary>The route of the search, and that on which its best partitions are finished: another only with a subject rank.</summary>
    internal (RoutePlan Search, RoutePlan Finish) PlanRoutes(StudyShape study, Resources resources)
    {
        var shape = Preprocessing.Apply(study);
        long held =
            Finishing.Bytes(shape, Models, Starts.Count, resources.Threads)
            + (RationalComponents.Length > 0 ? SubjectDistances.Bytes(shape, RationalComponents, resources) : 0);
        int runs =
            Starts.Count
            + ((Search.Refine ? 2 : 1) * Search.Perturbations)
            + (Search.Refine ? ModelSearch.RefinedResults : 0);
        var work = new Workload(Preprocessing, Search.SubjectRank, Search.Route, Models, Math.Max(1, runs));
        var search = Planner.Choose(study, work, resources, held);
        return (
            search,
            Search.SubjectRank is null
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

    private async Task<SubjectGeometry[]> CompareSubjectsAsync(IJob job)
    {
        int[] components = RationalComponents;
        Matrix[] distances =
            components.Length > 0 ? await SubjectDistances.ComputeAsync(job, Preprocessing, components) : [];
        return await job.RunAsync(
            [.. components.Zip(distances, (count, matrix) => new GeometryStep(count, matrix, Starts.Rational))]
        );
    }
}
