namespace Cica.Methods.Clusterwise;

/// <summary>What will be asked of a route.</summary>
/// <param name="Fit">The fit.</param>
/// <param name="SubjectRank">The components kept of each subject, if it is reduced.</param>
/// <param name="Route">The route that the user chose, or <see cref="Route.Auto"/>.</param>
/// <param name="Clusters">The most clusters that could be solved in one wave.</param>
/// <param name="Seconds">How long the work takes on one core of a route, once that is prepared.</param>
internal sealed record Workload(
    ClusterwiseAnalysis Fit,
    int? SubjectRank,
    Route Route,
    double Clusters,
    Func<RouteCost, double> Seconds
)
{
    public Stage Stage { get; init; }
}

/// <summary>A route with what it is expected to cost.</summary>
/// <param name="Problem">The decisions.</param>
/// <param name="Cost">The route's cost model.</param>
/// <param name="MemoryBytes">The most that one silo will hold, with what the caller holds.</param>
/// <param name="Seconds">The whole time on one core.</param>
internal sealed record RoutePlan(Problem Problem, RouteCost Cost, long MemoryBytes, double Seconds);

/// <summary>Chooses the quickest route that fits in memory, and shares that memory out.</summary>
internal static class Planner
{
    private const int LargestWave = 256;
    private const long LargestCache = 1L << 30;
    private const long MostAnswerBytes = 128L << 20;
    private const long Impossible = long.MaxValue / 4;

    /// <param name="study">The study as it was submitted.</param>
    /// <param name="work">What will be asked.</param>
    /// <param name="resources">What may be used.</param>
    /// <param name="heldBytes">What the caller holds beside the route.</param>
    public static RoutePlan Choose(StudyShape study, Workload work, Resources resources, long heldBytes)
    {
        Route[] routes = work.Route == Route.Auto ? [Route.Covariance, Route.Gram, Route.Streaming] : [work.Route];
        RoutePlan[] plans = [.. routes.Select(route => Plan(study, work, route, resources, heldBytes))];
        return plans.Where(plan => plan.MemoryBytes <= resources.MemoryBytes).MinBy(plan => plan.Seconds)
            ?? plans.MinBy(plan => plan.MemoryBytes)!;
    }

    private static RoutePlan Plan(StudyShape study, Workload work, Route route, Resources resources, long heldBytes)
    {
        var fit = work.Fit;
        var shape = Problem.ShapeOf(study, fit.Preprocessing, work.SubjectRank);
        var cost = RouteCost.Of(route, shape, fit, work.Stage);
        double fixedBytes =
            heldBytes
            + SubjectBytes(study, shape, work, cost)
            + cost.KeptBytes
            + cost.OwnComponentBytes
            + (resources.Threads * cost.ThreadBytes);

        // Only on the streaming route does a larger wave save much: a pass over the samples.
        double free = Math.Max(0, resources.MemoryBytes - fixedBytes);
        double room = route == Route.Streaming ? free / 2 : Math.Min(free / 2, LargestCache);
        double fitting = room / (cost.ClusterBytes + cost.SubspaceBytes);
        int wave = (int)
            Math.Max(fit.Models.Max(model => model.Clusters), Math.Min(Math.Min(work.Clusters, LargestWave), fitting));

        // Where solves start from their parents', the wave before must still be there.
        double cacheBytes = (fit.Search.Refine ? 1 : 2) * wave * cost.SubspaceBytes;
        double answerBytes = Math.Min(room / 8, MostAnswerBytes);
        double bytes = fixedBytes + cacheBytes + answerBytes + (wave * cost.ClusterBytes);
        var problem = new Problem(fit.Preprocessing, work.SubjectRank, route, cost.SinglePrecision)
        {
            Repeatable = fit.Search.Refine,
            MostComponents = fit.Models.Max(model => model.Components),
            CacheBytes = (long)cacheBytes,
            AnswerBytes = (long)answerBytes,
            WaveClusters = wave,
        };
        double seconds = ReducingSeconds(fit.Preprocessing.Apply(study), work) + cost.Prepare + work.Seconds(cost);
        return new RoutePlan(problem, cost, cost.IsIndexable ? (long)Math.Min(bytes, Impossible) : Impossible, seconds);
    }

    /// <summary>The subjects' means and own products, and their copies if they are transposed or reduced.</summary>
    private static double SubjectBytes(StudyShape study, StudyShape shape, Workload work, RouteCost cost)
    {
        double means = sizeof(double) * (double)shape.Subjects * shape.Variables;
        double transposed = work.Fit.Preprocessing.Temporal
            ? sizeof(double) * (double)study.TotalTimes * study.Variables
            : 0;
        double reduced = work.SubjectRank is null ? 0 : cost.ValueBytes * (double)shape.TotalTimes * shape.Variables;
        double ownProducts =
            sizeof(double) * (double)shape.Times.Sum(times => PreparedSubject.KeptValues(times, shape.Variables));
        return means + ownProducts + transposed + reduced;
    }

    /// <summary>Each subject's own products, and then its leading maps.</summary>
    private static double ReducingSeconds(StudyShape whole, Workload work)
    {
        if (work.SubjectRank is not { } rank)
        {
            return 0;
        }

        double flops = whole.Times.Sum(times =>
            (double)times * whole.Variables * (Math.Min(times, whole.Variables) + (2 * rank))
        );
        return flops / RouteCost.FlopRate;
    }
}
