namespace Cica.Methods.Clusterwise;

/// <summary>How the subspaces of clusters are computed. All three are exact, and give the same partitions.</summary>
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
/// <param name="CacheBytes">The memory for solved clusters on each silo.</param>
/// <param name="WaveClusters">The most clusters in one wave, so that all of them stay in that memory.</param>
internal sealed record Problem(
    Preprocessing Preprocessing,
    int? SubjectRank,
    Route Route,
    bool SinglePrecision,
    long CacheBytes,
    int WaveClusters
)
{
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
