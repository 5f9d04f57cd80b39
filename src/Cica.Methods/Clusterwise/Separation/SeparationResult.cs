namespace Cica.Methods.Clusterwise;

/// <summary>What the separation test says of a study.</summary>
public enum SeparationVerdict
{
    /// <summary>There are two or more groups, with few subjects between them.</summary>
    Separate,

    /// <summary>One group, but several clusters describe new subjects better than one: they may be slices of a continuum.</summary>
    Continuous,

    /// <summary>One group, and one cluster describes new subjects as well as several.</summary>
    Alike,

    /// <summary>No gap was found, but the study is too small to show the model's clusters as separate.</summary>
    TooFew,
}

/// <summary>Whether subjects form separate groups, and what that rests on.</summary>
public sealed record SeparationResult
{
    /// <summary>The model that was tested.</summary>
    public required ModelSize Model { get; init; }

    /// <summary>The answer.</summary>
    public required SeparationVerdict Verdict { get; init; }

    /// <summary>The number of folds.</summary>
    public required int Folds { get; init; }

    /// <summary>The test at each number of clusters, rising from 2. There are none if the study is too small for any.</summary>
    public required IReadOnlyList<SeparationLevel> Levels { get; init; }

    /// <summary>The fewest subjects among whom all of the model's clusters could be shown separate.</summary>
    public required int SubjectsNeeded { get; init; }

    /// <summary>The loss of one cluster with the model's components, against which to judge the model's own.</summary>
    public required double OneClusterLoss { get; init; }

    /// <summary>
    /// The held-out loss of one cluster, and of rising numbers until one beat it. Each standard error is that of the
    /// difference from one cluster. It is computed only where it decides the verdict.
    /// </summary>
    public IReadOnlyList<HeldOutLoss> HeldOut { get; init; } = [];

    /// <summary>
    /// Clusters x components: the share of each component that comes back between random halves of its cluster, which
    /// <see cref="ComponentDifference.Between"/> needs. It is NaN for a cluster of one subject.
    /// </summary>
    public required Matrix Reliability { get; init; }

    /// <summary>The most groups at any number of clusters.</summary>
    public int Groups => Answer?.Groups ?? 1;

    /// <summary>The level with the most groups. Among equals it is the model's own, or else that of the fewest clusters.</summary>
    public SeparationLevel? Answer => Levels.MaxBy(level => (level.Groups, level.Clusters == Model.Clusters));

    /// <summary>The test of the model's own clusters, if it could be made.</summary>
    public SeparationLevel? OwnLevel => Levels.FirstOrDefault(level => level.Clusters == Model.Clusters);
}
