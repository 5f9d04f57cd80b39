namespace Cica.Methods.Clusterwise;

/// <summary>How a fit will be searched: on which route, and whether on reduced subjects first.</summary>
/// <param name="Fit">The fit.</param>
/// <param name="Explore">The route of the search.</param>
/// <param name="Finish">The route on the full data. It is the same unless the subjects are reduced.</param>
internal sealed record SearchPlan(ClusterwiseAnalysis Fit, RoutePlan Explore, RoutePlan Finish)
{
    /// <summary>The components of each subject that exploring keeps, beyond those of the largest model.</summary>
    private const int SpareComponents = 10;

    /// <summary>Reducing makes the search less exact, so it must save this factor, and this many seconds of one core.</summary>
    private const double LeastSpeedUp = 1.5;
    private const double LeastSaving = 2;

    /// <summary>Whether reducing pays is judged for this machine, so that the answer is the same on every other.</summary>
    private static readonly Resources Typical = new(Silos: 1, Threads: 1, MemoryBytes: 8L << 30);

    public bool IsReduced => Explore.Problem.SubjectRank is not null;

    /// <summary>The route that results name: the one that <see cref="SearchOptions.Route"/> chooses.</summary>
    public Route Route => IsReducedUnasked ? Finish.Problem.Route : Explore.Problem.Route;

    /// <summary>Keeps work on reduced subjects apart, in the checkpoint, from that of a run that did not reduce them.</summary>
    public string KeyPrefix => IsReducedUnasked ? $"rank {Explore.Problem.SubjectRank}/" : "";

    /// <summary>On one core.</summary>
    public double FinishSeconds => FinishWork(Fit, Finish.Cost);

    private bool IsReducedUnasked => IsReduced && Fit.Search.SubjectRank is null;

    private double Seconds => Explore.Seconds + (IsReduced ? Finish.Seconds : 0);

    public static SearchPlan For(ClusterwiseAnalysis fit, StudyShape study, Resources resources)
    {
        var (rank, route) = (fit.Search.SubjectRank, fit.Search.Route);
        if (rank is not null)
        {
            return Reduced(fit, study, resources, rank.Value, explore: route, finish: Route.Auto);
        }

        int enough = fit.Models.Max(model => model.Components) + SpareComponents;
        if (fit.Search.Refine && ReducingPays(fit, study, enough))
        {
            var reduced = Reduced(fit, study, resources, enough, explore: Route.Auto, finish: route);
            if (reduced.Finish.MemoryBytes <= resources.MemoryBytes)
            {
                return reduced;
            }
        }

        return Whole(fit, study, resources, route);
    }

    /// <summary>The numbers of components at which subjects are compared for rational starts.</summary>
    public static int[] RationalComponents(ClusterwiseAnalysis fit) =>
        fit.Starts.Rational.Count == 0
            ? []
            : [.. fit.Models.Where(model => model.Clusters > 1).Select(model => model.Components).Distinct().Order()];

    public JobPlan ToJobPlan(Resources resources)
    {
        string description = IsReduced
            ? $"{Explore.Cost.Description}, searching on {Explore.Problem.SubjectRank} components of each subject, "
                + $"and finishing on the full data ({Finish.Problem.Route.ToString().ToLowerInvariant()} route)"
            : Explore.Cost.Description;
        return new JobPlan(
            Finish.MemoryBytes,
            description,
            (Seconds + SeparationSeconds()) / (resources.Threads * resources.Silos)
        );
    }

    /// <summary>Quick searches of the whole study and of five folds, at each number of clusters up to the largest.</summary>
    private double SeparationSeconds()
    {
        if (!Fit.Separation || !Fit.Search.Refine)
        {
            return 0;
        }

        var cost = new SearchCost(Explore.Cost);
        var largest = Fit.Models.MaxBy(model => (model.Clusters, model.Components))!;
        var levels = Enumerable.Range(2, largest.Clusters - 1).Select(clusters => largest with { Clusters = clusters });
        return 6 * levels.Sum(model => cost.Search(model, StudySearch.QuickStarts.Count, new(), SearchEffort.Quick));
    }

    private static bool ReducingPays(ClusterwiseAnalysis fit, StudyShape study, int rank)
    {
        double whole = Whole(fit, study, Typical, Route.Auto).Seconds;
        double reduced = Reduced(fit, study, Typical, rank, Route.Auto, Route.Auto).Seconds;
        return whole > LeastSpeedUp * reduced && whole - reduced > LeastSaving;
    }

    private static SearchPlan Whole(ClusterwiseAnalysis fit, StudyShape study, Resources resources, Route route)
    {
        var work = new Workload(fit, null, route, SearchClusters(fit), cost =>
            SearchWork(fit, cost) + FinishWork(fit, cost)
        );
        var plan = Planner.Choose(study, work, resources, HeldBytes(fit, study, resources));
        return new SearchPlan(fit, plan, plan);
    }

    private static SearchPlan Reduced(
        ClusterwiseAnalysis fit,
        StudyShape study,
        Resources resources,
        int rank,
        Route explore,
        Route finish
    )
    {
        var searching = new Workload(fit, rank, explore, SearchClusters(fit), cost => SearchWork(fit, cost))
        {
            Stage = Stage.Explore,
        };
        var first = Planner.Choose(study, searching, resources, HeldBytes(fit, study, resources));
        int finalClusters = Math.Min(
            2 * fit.Models.Sum(model => model.Clusters),
            4 * fit.Models.Max(model => model.Clusters)
        );
        var finishing = new Workload(fit, null, finish, finalClusters, cost => FinishWork(fit, cost))
        {
            Stage = Stage.Finish,
        };
        var last = Planner.Choose(study, finishing, resources, first.MemoryBytes);
        return new SearchPlan(fit, first, last with { Problem = last.Problem with { Explored = first.Problem } });
    }

    /// <summary>The clusters in the search's first wave, which is its largest.</summary>
    private static double SearchClusters(ClusterwiseAnalysis fit)
    {
        var clusters = fit.Models.Select(model => model.Clusters);
        return (fit.Search.Refine ? clusters : clusters.Distinct()).Sum()
            * Math.Max(fit.Starts.Count, fit.Search.Refine ? Generations.Children : 1.0);
    }

    private static double SearchWork(ClusterwiseAnalysis fit, RouteCost route) =>
        fit.Models.Sum(model => new SearchCost(route).Search(model, fit.Starts.Count, fit.Search, SearchEffort.Full));

    private static double FinishWork(ClusterwiseAnalysis fit, RouteCost route) =>
        fit.Models.Sum(model => new SearchCost(route).Finish(model, fit.Search));

    /// <summary>What the job holds beside its routes.</summary>
    private static long HeldBytes(ClusterwiseAnalysis fit, StudyShape study, Resources resources)
    {
        var shape = fit.Preprocessing.Apply(study);
        int[] rational = RationalComponents(fit);
        long distances = rational.Length > 0 ? SubjectDistances.Bytes(shape, rational, resources) : 0;
        return distances + Finishing.Bytes(shape, fit.Models, fit.Starts.Count, resources.Threads);
    }
}
