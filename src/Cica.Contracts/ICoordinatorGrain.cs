using Orleans.Concurrency;

namespace Cica.Contracts;

/// <summary>
/// One job. Its key is the job's id, which the caller chooses: 1 to 64 lower-case letters, digits and hyphens, never
/// used before. Every call is short and may be repeated, so a caller that loses its silo simply asks again.
/// </summary>
[Alias("cica.coordinator")]
public interface ICoordinatorGrain : IGrainWithStringKey
{
    /// <summary>Starts the job, unless it exists already. A refused job comes back as <see cref="JobState.Failed"/>.</summary>
    [Alias("submit")]
    Task<JobStatus> SubmitAsync(JobRequest request);

    /// <summary>The job's status, or null if there is no such job.</summary>
    /// <param name="wait">How long to wait for the job to end first; at most ten seconds are used.</param>
    [Alias("status")]
    [AlwaysInterleave]
    Task<JobStatus?> GetStatusAsync(TimeSpan wait);

    /// <summary>What was submitted.</summary>
    [Alias("request")]
    Task<JobRequest> GetRequestAsync();

    /// <summary>Stops the job and frees its cores. A job that has ended stays as it is.</summary>
    [Alias("cancel")]
    Task CancelAsync();

    /// <summary>
    /// Goes on with a failed or cancelled job from its checkpoint, or runs a completed one again if its result is damaged.
    /// Any other job stays as it is.
    /// </summary>
    [Alias("retry")]
    Task<JobStatus> RetryAsync();

    /// <summary>The <see cref="IStoreGrain.ChunkBytes"/> of a completed job's result file from an offset; fewer at its end.</summary>
    [Alias("result")]
    [AlwaysInterleave]
    Task<byte[]> ReadResultAsync(long offset);

    /// <summary>Cancels the job if need be, and deletes it with its result and the subjects that no other job uses.</summary>
    [Alias("remove")]
    Task RemoveAsync();

    /// <summary>As <see cref="RemoveAsync"/>, but the subjects stay for a while, for the next job on the same study.</summary>
    [Alias("forget")]
    Task ForgetAsync();
}
