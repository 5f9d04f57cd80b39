using Cica.Contracts;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Cica.Grains;

/// <summary>Resumes the store's unfinished jobs when a silo starts, since their reminders may be gone.</summary>
internal sealed partial class JobWaker(IStore store, IGrainFactory grains, ILogger<JobWaker> logger) : BackgroundService
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            // The oldest first, so that they take their places in the queue in that order.
            foreach (string job in await store.UseAsync(() => Disk.Insist(ListUnfinished)))
            {
                await WakeAsync(job, stoppingToken);
            }
        }
        catch (Exception exception) when (Disk.IsFault(exception))
        {
            LogAsleep("The store's jobs", exception.Message);
        }
    }

    private string[] ListUnfinished() =>
        [
            .. from job in store.ListJobs()
            let status = TryLoadStatus(job)
            where status is not { HasEnded: true }
            orderby status?.Submitted
            select job,
        ];

    private StoredStatus? TryLoadStatus(string job)
    {
        try
        {
            return store.LoadStatus(job);
        }
        catch (Exception exception) when (Disk.IsFault(exception))
        {
            return null;
        }
    }

    private async Task WakeAsync(string job, CancellationToken stopping)
    {
        try
        {
            var coordinator = grains.GetGrain<ICoordinatorGrain>(job);
            await Retry.RunAsync(() => coordinator.GetStatusAsync(TimeSpan.Zero), Patience, stopping);
        }
        catch (Exception exception) when (!stopping.IsCancellationRequested)
        {
            LogAsleep($"Job {job}", exception.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Jobs} cannot be looked at until a client asks: {Cause}")]
    private partial void LogAsleep(string jobs, string cause);
}
