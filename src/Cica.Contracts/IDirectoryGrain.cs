namespace Cica.Contracts;

/// <summary>What a cluster holds. Its key is 0.</summary>
[Alias("cica.directory")]
public interface IDirectoryGrain : IGrainWithIntegerKey
{
    /// <summary>The id of every job that has not been removed.</summary>
    [Alias("jobs")]
    Task<string[]> ListJobsAsync();

    /// <summary>The silos that are up.</summary>
    [Alias("silos")]
    Task<SiloInfo[]> ListSilosAsync();
}

/// <summary>One silo of a cluster.</summary>
/// <param name="Address">Its address and port.</param>
/// <param name="Version">The version of cica that it runs.</param>
/// <param name="Threads">Its compute threads.</param>
/// <param name="MemoryBytes">The memory that its jobs may use together.</param>
/// <param name="PendingWork">Pieces of work that are running or waiting on its compute threads.</param>
[GenerateSerializer, Immutable, Alias("cica.silo-info")]
public sealed record SiloInfo(
    [property: Id(0)] string Address,
    [property: Id(1)] string Version,
    [property: Id(2)] int Threads,
    [property: Id(3)] long MemoryBytes,
    [property: Id(4)] int PendingWork
)
{
    /// <summary>Pieces of work that it has computed since it started.</summary>
    [Id(5)]
    public long CompletedWork { get; init; }

    /// <summary>The managed memory that it holds now.</summary>
    [Id(6)]
    public long HeapBytes { get; init; }

    /// <summary>Waves that its coordinators have run since it started.</summary>
    [Id(7)]
    public long Waves { get; init; }

    /// <summary>Requests and answers with data that it has sent to other silos.</summary>
    [Id(8)]
    public long MessagesSent { get; init; }

    /// <summary>The data in them.</summary>
    [Id(9)]
    public long BytesSent { get; init; }
}
