namespace Cica.Grains;

/// <summary>How a silo guards its jobs against faults.</summary>
internal sealed record RecoveryOptions
{
    /// <summary>Most local runs are over before their first checkpoint is due, and so never pay for one.</summary>
    public static RecoveryOptions Embedded => new() { CheckpointPeriod = TimeSpan.FromSeconds(2), Retries = 0 };

    /// <summary>A crash loses the work of this long.</summary>
    public TimeSpan CheckpointPeriod { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How often in a row a job is tried again after a fault that may pass.</summary>
    public int Retries { get; init; } = 5;

    /// <summary>The pause before the first of those. Each later one is twice as long.</summary>
    public TimeSpan FirstPause { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>A job fails once its silo has died under it this often, with nothing added to its checkpoint.</summary>
    public int MostCrashes { get; init; } = 4;
}
