namespace Cica.Contracts;

/// <summary>Where a job stands.</summary>
[GenerateSerializer, Alias("cica.job-state")]
public enum JobState
{
    /// <summary>Accepted, and waiting for the memory that earlier jobs hold.</summary>
    Queued = 0,

    /// <summary>At work.</summary>
    Running = 1,

    /// <summary>Finished; its result can be fetched.</summary>
    Completed = 2,

    /// <summary>Refused or broken off; <see cref="JobStatus.Error"/> says why.</summary>
    Failed = 3,

    /// <summary>Stopped on request.</summary>
    Cancelled = 4,
}

/// <summary>A job's state and progress at one moment.</summary>
/// <param name="Id">The job's id.</param>
/// <param name="Command">The command that runs its analysis, such as <c>fit</c>.</param>
/// <param name="State">Where it stands.</param>
/// <param name="Submitted">When it was accepted.</param>
[GenerateSerializer, Immutable, Alias("cica.job-status")]
public sealed record JobStatus(
    [property: Id(0)] string Id,
    [property: Id(1)] string Command,
    [property: Id(2)] JobState State,
    [property: Id(3)] DateTimeOffset Submitted
)
{
    /// <summary>How the job is run, in one line.</summary>
    [Id(4)]
    public string? Plan { get; init; }

    /// <summary>What it is doing now.</summary>
    [Id(5)]
    public string? Stage { get; init; }

    /// <summary>How much of that stage is done, from 0 to 1.</summary>
    [Id(6)]
    public double StageDone { get; init; }

    /// <summary>When it ended, if it has.</summary>
    [Id(7)]
    public DateTimeOffset? Ended { get; init; }

    /// <summary>Why it failed, if it has.</summary>
    [Id(8)]
    public string? Error { get; init; }

    /// <summary>Whether the failure lies in the data or the options, so that trying again will not help.</summary>
    [Id(9)]
    public bool IsInputError { get; init; }

    /// <summary>How many finished pieces of work were taken from a checkpoint instead of being run again.</summary>
    [Id(10)]
    public int Resumed { get; init; }

    /// <summary>The stack trace of its failure, from the silo on which that happened.</summary>
    [Id(11)]
    public string? Trace { get; init; }

    /// <summary>Whether it failed because a subject is damaged or missing in the store, which uploading it again mends.</summary>
    [Id(12)]
    public bool LacksSubjects { get; init; }

    /// <summary>Whether the job has completed, failed or been cancelled.</summary>
    public bool HasEnded => State is not (JobState.Queued or JobState.Running);

    /// <summary>An input error as a program is told it, with properties in place of the tool's flags.</summary>
    [Id(13)]
    internal string? LibraryError { get; init; }
}
