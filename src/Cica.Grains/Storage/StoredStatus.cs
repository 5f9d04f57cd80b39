using Cica.Contracts;

namespace Cica.Grains;

/// <summary>Where a job stands, as the store keeps it. Progress is not stored.</summary>
/// <param name="Command">The command of its analysis.</param>
/// <param name="State">Queued until it has ended.</param>
/// <param name="Submitted">When it was accepted, in ticks of UTC.</param>
internal sealed record StoredStatus(string Command, JobState State, long Submitted)
{
    public string? Plan { get; init; }

    /// <summary>What its place in the queue takes.</summary>
    public long MemoryBytes { get; init; }

    /// <summary>The blobs that it needs. They are listed here too, in case the job's own file is damaged.</summary>
    public string[]? Blobs { get; init; }

    /// <summary>How many times in a row it was set to work, and neither stopped in order nor added to its checkpoint.</summary>
    public int FruitlessRuns { get; init; }

    public long? Ended { get; init; }

    public int Resumed { get; init; }

    public string? Error { get; init; }

    /// <inheritdoc cref="JobStatus.LibraryError"/>
    public string? LibraryError { get; init; }

    public string? Trace { get; init; }

    public bool IsInputError { get; init; }

    public bool LacksSubjects { get; init; }

    public bool HasEnded => State is not (JobState.Queued or JobState.Running);

    public static StoredStatus Queued(string command) => new(command, JobState.Queued, DateTime.UtcNow.Ticks);

    public static StoredStatus Of(JobStatus status) =>
        new(status.Command, status.State, status.Submitted.UtcTicks)
        {
            Plan = status.Plan,
            Ended = status.Ended?.UtcTicks,
            Resumed = status.Resumed,
            Error = status.Error,
            IsInputError = status.IsInputError,
        };

    public StoredStatus EndedAs(JobState state) => this with { State = state, Ended = DateTime.UtcNow.Ticks };

    public StoredStatus FailedWith(JobException failure) =>
        EndedAs(JobState.Failed) with
        {
            Error = failure.Message,
            LibraryError = failure.LibraryMessage,
            Trace = failure.Trace ?? failure.StackTrace,
            IsInputError = failure.IsInputError,
            LacksSubjects = failure.LacksSubjects,
        };

    public JobStatus ToStatus(string job) =>
        new(job, Command, State, new DateTimeOffset(Submitted, TimeSpan.Zero))
        {
            Plan = Plan,
            Ended = Ended is { } ticks ? new DateTimeOffset(ticks, TimeSpan.Zero) : null,
            Resumed = Resumed,
            Error = Error,
            LibraryError = LibraryError,
            Trace = Trace,
            IsInputError = IsInputError,
            LacksSubjects = LacksSubjects,
        };
}
