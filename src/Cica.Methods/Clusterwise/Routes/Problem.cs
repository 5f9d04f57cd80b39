using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>How the subspaces of clusters are computed. All three are exact, and differ only in rounding.</summary>
public enum Route
{
    /// <summary>Whichever is quickest of those that fit in memory.</summary>
    Auto,

    /// <summary>From the products of all time points with each other: for many voxels.</summary>
    Gram,

    /// <summary>From each subject's covariance matrix: for few variables.</summary>
    Covariance,

    /// <summary>From passes over the samples: for studies whose Gram and covariances do not fit in memory.</summary>
    Streaming,
}

/// <summary>The planner's decisions, from which every silo builds the same <see cref="SubspaceRoute"/>.</summary>
/// <param name="Preprocessing">What is done to each subject.</param>
/// <param name="SubjectRank">The components that stand in for each subject's time points, if it is reduced.</param>
/// <param name="Route">Never <see cref="Route.Auto"/>.</param>
/// <param name="SinglePrecision">Whether the search multiplies in single precision. Results are always finished in double.</param>
internal sealed record Problem(Preprocessing Preprocessing, int? SubjectRank, Route Route, bool SinglePrecision)
{
    /// <summary>
    /// Whether a solve depends on nothing but its members and its number of components, to the last bit. The default
    /// search needs that, since it ranks subjects by estimates. ALS alone is quicker without: its solves start from
    /// whatever is at hand, and one serves every smaller number of components.
    /// </summary>
    public bool Repeatable { get; init; }

    /// <summary>The number of components of the largest model.</summary>
    public int MostComponents { get; init; }

    /// <summary>
    /// If this problem only finishes a search on reduced subjects, the problem of that search. Its solutions are cheap
    /// and nearly right, so a costly solve starts from them.
    /// </summary>
    public Problem? Explored { get; init; }

    /// <summary>The memory for solved clusters on each silo.</summary>
    public long CacheBytes { get; init; }

    /// <summary>The memory for the answers that the coordinator remembers.</summary>
    public long AnswerBytes { get; init; }

    /// <summary>The most solves in one wave, so that all of them stay in memory.</summary>
    public int WaveClusters { get; init; }

    /// <summary>The pairs that a solve gives beyond its components, at least. A worth needs them, and the next value.</summary>
    public static int ExtraPairs(bool repeatable) =>
        repeatable ? WorthEstimator.Extra + 1 : LeadingEigenSolver.FewestExtra;

    /// <summary>Whether every cluster is solved directly, in a few milliseconds at most.</summary>
    public bool HasSmallSolves(StudyShape study) =>
        Route == Route.Covariance && Preprocessing.Apply(study).Variables <= PartialEigen.BestUpTo;

    /// <summary>Equal for queries that one solve serves.</summary>
    public (MemberSet, int) SolveKey(ClusterQuery query) => (query.Members, Repeatable ? query.Components : 0);

    /// <summary>The solves that answer these queries.</summary>
    public IEnumerable<ClusterQuery> Solves(IEnumerable<ClusterQuery> queries) =>
        queries.GroupBy(SolveKey).Select(alike => alike.MaxBy(query => query.Components)!);

    /// <summary>The time points and variables that the route works on.</summary>
    public static StudyShape ShapeOf(StudyShape study, Preprocessing preprocessing, int? subjectRank)
    {
        var shape = preprocessing.Apply(study);
        return subjectRank is { } rank
            ? new StudyShape(
                shape.Ids,
                [.. shape.Times.Select(times => Math.Min(rank, Math.Min(times, shape.Variables)))],
                shape.Variables
            )
            : shape;
    }
}
