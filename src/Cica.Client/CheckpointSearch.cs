namespace Cica.Client;

/// <summary>What a job found among the checkpoints of its name.</summary>
public enum CheckpointFinding
{
    /// <summary>There are none, so the job starts from the beginning.</summary>
    None,

    /// <summary>One has work on the same data and options, from which the job goes on.</summary>
    SameWork,

    /// <summary>One is of other data or options. It is kept, and the job starts from the beginning.</summary>
    OtherWork,

    /// <summary>None can be read, so the job starts from the beginning.</summary>
    Unreadable,
}

/// <summary>The outcome of a job's search for an earlier checkpoint.</summary>
public sealed class CheckpointSearch
{
    /// <summary>What was found.</summary>
    public required CheckpointFinding Finding { get; init; }

    /// <summary>The folder of the same or the other work; null if there is neither.</summary>
    public string? Folder { get; init; }
}
