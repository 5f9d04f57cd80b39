namespace Cica.Grains;

/// <summary>What cica's grains need of a silo that hosts them.</summary>
public sealed record CicaSiloOptions
{
    /// <summary>The folder for studies, checkpoints and results. Every silo of the cluster must see the same one.</summary>
    public required string Store { get; init; }

    /// <summary>The threads and memory that cica's jobs may use on this silo.</summary>
    public ComputeOptions Compute { get; init; } = new();
}
