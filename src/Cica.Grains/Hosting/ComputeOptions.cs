namespace Cica.Grains;

/// <summary>What one silo may use.</summary>
/// <param name="Threads">Compute threads; more than the cores gain nothing.</param>
/// <param name="MemoryBytes">Memory for all its jobs together. The runtime itself needs some 150 MB more.</param>
internal sealed record ComputeOptions(int Threads, long MemoryBytes)
{
    /// <summary>The rest is left to the garbage collector, the file cache and other programs.</summary>
    private const double DefaultMemoryShare = 0.6;

    /// <summary>Fills in every core, and a share of what the machine or its cgroup allows.</summary>
    public static ComputeOptions OrDefaults(int? threads, long? memoryBytes)
    {
        var options = new ComputeOptions(
            threads ?? Environment.ProcessorCount,
            memoryBytes ?? (long)(DefaultMemoryShare * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        );
        InputException.ThrowIfBelow(options.Threads, 1, "--threads");
        InputException.ThrowIfBelow(options.MemoryBytes, 1, "--memory");
        return options with { Threads = Math.Min(options.Threads, 16 * Environment.ProcessorCount) };
    }
}
