using System.Runtime.CompilerServices;
using Cica.Contracts;

namespace Cica.Client;

/// <summary>A submitted job. On a cluster it goes on without its client, and <see cref="Id"/> finds it again.</summary>
public sealed class Job
{
    private static readonly TimeSpan StatusInterval = TimeSpan.FromMilliseconds(200);

    private readonly IChannel _channel;

    internal Job(IChannel channel, string id) => (_channel, Id) = (channel, id);

    /// <summary>The job's id.</summary>
    public string Id { get; }

    /// <summary>The job's status now.</summary>
    public Task<JobStatus> GetStatusAsync(CancellationToken cancellation = default) =>
        StatusAsync(TimeSpan.Zero, cancellation);

    /// <summary>The job's status a few times a second, ending with the one in which it has ended.</summary>
    public async IAsyncEnumerable<JobStatus> WatchAsync(
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        for (var wait = TimeSpan.Zero; ; wait = StatusInterval)
        {
            var status = await StatusAsync(wait, cancellation).ConfigureAwait(false);
            yield return status;
            if (status.HasEnded)
            {
                yield break;
            }
        }
    }

    /// <summary>Waits for the job to end, and gets its result. Cancelling stops the waiting, not the job.</summary>
    /// <typeparam name="TResult">The result type of the job's analysis.</typeparam>
    /// <exception cref="InputException">The data or the options cannot be used.</exception>
    /// <exception cref="JobException">The job failed for another reason, or was cancelled.</exception>
    public async Task<TResult> FetchAsync<TResult>(
        IProgress<JobStatus>? progress = null,
        CancellationToken cancellation = default
    )
        where TResult : class =>
        (TResult)await FetchAsync(typeof(TResult), progress, cancellation).ConfigureAwait(false);

    /// <summary>Stops the job and frees its cores.</summary>
    public Task CancelAsync(CancellationToken cancellation = default) =>
        TellAsync(job => job.CancelAsync(), cancellation);

    /// <summary>Cancels the job if need be, and deletes it with its result and the subjects that no other job uses.</summary>
    public Task RemoveAsync(CancellationToken cancellation = default) =>
        TellAsync(job => job.RemoveAsync(), cancellation);

    internal async Task<object> FetchAsync(
        Type resultType,
        IProgress<JobStatus>? progress,
        CancellationToken cancellation
    )
    {
        await foreach (var status in WatchAsync(cancellation).ConfigureAwait(false))
        {
            progress?.Report(status);
            ThrowIfBroken(status);
        }

        return await _channel.DownloadResultAsync(Id, resultType, cancellation).ConfigureAwait(false);
    }

    internal Task<T> AskAsync<T>(Func<ICoordinatorGrain, Task<T>> call, CancellationToken cancellation) =>
        _channel.CallAsync(grains => call(grains.GetGrain<ICoordinatorGrain>(Id)), cancellation);

    internal static void ThrowIfBroken(JobStatus status)
    {
        if (status.State is JobState.Failed or JobState.Cancelled)
        {
            throw status.IsInputError
                ? new InputException(status.Error!)
                : new JobException(status.Error ?? $"Job {status.Id} was cancelled.");
        }
    }

    private async Task<JobStatus> StatusAsync(TimeSpan wait, CancellationToken cancellation) =>
        await AskAsync(job => job.GetStatusAsync(wait), cancellation).ConfigureAwait(false)
        ?? throw new InputException($"There is no job {Id}. 'cica jobs list' shows those that there are.");

    private Task<bool> TellAsync(Func<ICoordinatorGrain, Task> call, CancellationToken cancellation) =>
        AskAsync(
            async job =>
            {
                await call(job).ConfigureAwait(false);
                return true;
            },
            cancellation
        );
}
