namespace Cica.Methods;

/// <summary>What a job may use.</summary>
/// <param name="Silos">How many silos there are.</param>
/// <param name="Threads">Compute threads on each.</param>
/// <param name="MemoryBytes">Working memory on each, not counting the study's samples.</param>
internal sealed record Resources(int Silos, int Threads, long MemoryBytes);

/// <summary>How a job will run.</summary>
public sealed record JobPlan
{
    internal JobPlan(long memoryBytes, string description, double? seconds = null)
    {
        MemoryBytes = memoryBytes;
        Description = description;
        Seconds = seconds;
    }

    /// <summary>The most that it will hold on one silo, not counting the study's samples.</summary>
    public long MemoryBytes { get; init; }

    /// <summary>One line for the user.</summary>
    public string Description { get; init; }

    /// <summary>A rough time, where the method can tell.</summary>
    public double? Seconds { get; init; }

    /// <summary>The size of the study's samples.</summary>
    public long SampleBytes { get; init; }

    /// <summary>Whether any of those were too large for memory, and lie on disk.</summary>
    public bool SamplesOnDisk { get; init; }
}
