using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>What a search will ask of its route.</summary>
/// <param name="Preprocessing">What is done to each subject.</param>
/// <param name="SubjectRank">The components kept of each subject, if it is reduced.</param>
/// <param name="Route">The route that the user chose, or <see cref="Route.Auto"/>.</param>
/// <param name="Models">The models.</param>
/// <param name="Starts">ALS runs for each model.</param>
internal sealed record Workload(
    Preprocessing Preprocessing,
    int? SubjectRank,
    Route Route,
    IReadOnlyList<ModelSize> Models,
    int Starts
);

/// <summary>A route with what it is expected to cost.</summary>
internal sealed record RoutePlan(Problem Problem, JobPlan Cost);

/// <summary>Chooses the quickest route that fits in memory. docs/performance.md explains the cost model.</summary>
internal static class Planner
{
    /// <summary>Double-precision operations a second on one core of a recent laptop; twice as many in single precision.</summary>
    private const double FlopRate = 60e9;

    private const double BytesPerSecond = 15e9;
    private const double ProductsPerSolve = 7;

    /// <summary>New clusters that a start meets for each cluster of its model, after the first round.</summary>
    private const double LaterRounds = 1.2;

    /// <summary>Below this many operations, single precision would save less than a tenth of a second.</summary>
    private const double SinglePrecisionFrom = 1e10;

    private const int LargestWave = 256;
    private const long LargestCache = 1L << 30;

    /// <summary>The route depends on the study and the memory, never on threads or silos.</summary>
    /// <param name="study">The study as it was submitted.</param>
    /// <param name="work">What will be asked.</param>
    /// <param name="resources">What may be used.</param>
    /// <param name="heldBytes">What the caller holds beside the route.</param>
    public static RoutePlan Choose(StudyShape study, Workload work, Resources resources, long heldBytes)
    {
        Route[] routes = work.Route == Route.Auto ? [Route.Covariance, Route.Gram, Route.Streaming] : [work.Route];
        RoutePlan[] plans = [.. routes.Select(route => Plan(study, work, route, resources, heldBytes))];
        return plans.Where(plan => plan.Cost.MemoryBytes <= resources.MemoryBytes).MinBy(plan => plan.Cost.Seconds)
            ?? plans.MinBy(plan => plan.Cost.MemoryBytes)!;
    }

    private static RoutePlan Plan(StudyShape study, Workload work, Route route, Resources resources, long heldBytes)
    {
        var shape = Problem.ShapeOf(study, work.Preprocessing, work.SubjectRank);
        double n = shape.TotalTimes,
            v = shape.Variables,
            subjects = shape.Subjects,
            triangle = v * (v + 1) / 2;
        double longestSlice = shape.Slices.Max(slice => slice.Subjects.Sum(subject => (double)shape.Times[subject]));
        int components = work.Models.Max(model => model.Components),
            width = LeadingEigenSolver.WidthFor(components);

        // Unscaled data may lie outside the range of single precision.
        bool single =
            route != Route.Covariance
            && n * n * v >= SinglePrecisionFrom
            && work.Preprocessing.Scale is >= 1e-3 and <= 1e9;
        int size = single ? sizeof(float) : sizeof(double);
        double order = route == Route.Gram ? n : v,
            solver = LeadingEigenSolver.Bytes((long)order, components);
        double subspace = 2 * sizeof(double) * order * width;
        var (kept, perThread, perCluster) = route switch
        {
            Route.Gram => (
                n * n * size,
                solver + (2 * size * longestSlice * (longestSlice + (2 * CenteredSamples.PanelWidth))),
                subspace
            ),
            Route.Covariance => (
                subjects * triangle * size,
                solver + (size * v * ((3 * v) + shape.Times.Max())),
                subspace + (triangle * size * work.Models.CountBy(model => model.Clusters).Max(models => models.Value))
            ),
            _ => (
                0,
                2.0
                    * sizeof(double)
                    * shape.Times.Max()
                    * (CenteredSamples.PanelWidth + Math.Min(v, shape.Times.Max())),
                solver + (2 * subspace)
            ),
        };

        double copies =
            (work.Preprocessing.Temporal ? study.TotalTimes * (double)study.Variables : 0)
            + (work.SubjectRank is null ? 0 : n * v);
        double fixedBytes =
            heldBytes + kept + (sizeof(double) * (copies + (subjects * v))) + (resources.Threads * perThread);
        int mostClusters = work.Models.Max(model => model.Clusters);
        double wanted = work.Models.Select(model => model.Clusters).Distinct().Sum() * (double)work.Starts;

        // Only on the streaming route does a larger wave save much: a pass over the samples.
        double room = Math.Clamp(
            (resources.MemoryBytes - fixedBytes) / 2,
            0,
            route == Route.Streaming ? long.MaxValue : LargestCache
        );
        int wave = (int)Math.Max(mostClusters, Math.Min(Math.Min(wanted, LargestWave), room / perCluster));

        // Two waves' subspaces, so that a cluster's parent is still there to start from; and as many again for refinement.
        double cache = Math.Max(2 * wave * subspace, Math.Min(room / 2, 4.0 * LargestWave * subspace));
        bool indexable = route switch
        {
            Route.Gram => n * shape.Times.Max() < Array.MaxLength && longestSlice * longestSlice < Array.MaxLength / 2,
            Route.Covariance => triangle * Math.Max(shape.Slices.Max(slice => slice.Count), 2) < Array.MaxLength / 2,
            _ => true,
        };
        double bytes = fixedBytes + cache + (wave * (perCluster - subspace));
        double seconds = Seconds(shape, work, route, single) / (resources.Threads * resources.Silos);
        return new RoutePlan(
            new Problem(work.Preprocessing, work.SubjectRank, route, single, (long)cache, wave),
            new JobPlan(
                indexable ? (long)Math.Min(bytes, long.MaxValue / 2) : long.MaxValue / 2,
                Describe(shape, route, kept, work),
                seconds
            )
        );
    }

    /// <summary>On one core.</summary>
    private static double Seconds(StudyShape shape, Workload work, Route route, bool single)
    {
        double n = shape.TotalTimes,
            v = shape.Variables,
            subjects = shape.Subjects,
            rate = single ? 2 * FlopRate : FlopRate;
        double seconds = route switch
        {
            Route.Gram => n * n * v / rate,
            Route.Covariance => n * v * v / rate,
            _ => 0,
        };
        foreach (var models in work.Models.GroupBy(model => model.Clusters))
        {
            // The first round is shared by all numbers of components.
            int clusters = models.Key;
            double width = LeadingEigenSolver.WidthFor(models.Max(model => model.Components)),
                members = n / clusters;
            double solves =
                clusters + (clusters == 1 ? 0 : clusters * work.Starts * (1 + (LaterRounds * models.Count())));
            double iterating = ProductsPerSolve * 60 * (route == Route.Gram ? members : v) * width * width / FlopRate;
            seconds +=
                solves
                * (
                    iterating
                    + route switch
                    {
                        Route.Gram => 2 * width * members * ((ProductsPerSolve * members) + n) / rate,
                        Route.Covariance => (((2 * ProductsPerSolve * width) + subjects) * v * v / rate)
                            + (subjects / clusters * 4 * v * v / BytesPerSecond),
                        _ => 2 * width * v * ((2 * ProductsPerSolve * members) + n) / rate,
                    }
                );
        }

        return seconds + (route == Route.Streaming ? 3 * ProductsPerSolve * 8 * n * v / BytesPerSecond : 0);
    }

    private static string Describe(StudyShape shape, Route route, double keptBytes, Workload work) =>
        route switch
        {
            Route.Gram =>
                $"Gram route: {shape.TotalTimes:N0} x {shape.TotalTimes:N0} products of time points ({ByteSize.Format(keptBytes)})",
            Route.Covariance =>
                $"Covariance route: {shape.Subjects:N0} matrices of {shape.Variables:N0} x {shape.Variables:N0} ({ByteSize.Format(keptBytes)})",
            _ => "Streaming route: passes over the samples",
        } + (work.SubjectRank is { } rank ? $", searching on {rank} components of each subject" : "");
}
