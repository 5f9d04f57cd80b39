using Cica.Contracts;
using Microsoft.Extensions.Logging;

namespace Cica.Grains;

/// <summary>Takes a job from the queue to its stored result, once. A coordinator makes one on each activation.</summary>
internal sealed partial class JobDriver(string job, IStore store, Workspaces workspaces, Fleet fleet, ILogger logger)
{
    private static readonly TimeSpan QueuePause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    private JobRun? _run;

    public JobStatus WithProgress(JobStatus status) =>
        _run is not { } run
            ? status
            : status with
            {
                State = JobState.Running,
                Stage = run.Latest?.Stage,
                StageDone = run.Latest?.Done ?? 0,
                Resumed = run.Latest?.Resumed ?? 0,
            };

    /// <summary>
    /// Runs on a scheduler of its own: one task at a time, so that an analysis needs no locks, and not the grain's, so
    /// that the coordinator always answers.
    /// </summary>
    public Task RunAsync(long memoryBytes, CancellationToken cancellation) =>
        Task
            .Factory.StartNew(
                () => DriveAsync(memoryBytes, cancellation),
                cancellation,
                TaskCreationOptions.None,
                new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler
            )
            .Unwrap();

    private async Task DriveAsync(long memoryBytes, CancellationToken cancellation)
    {
        var workspace = workspaces[job];
        var queue = fleet.Grains.GetGrain<IQueueGrain>(0);
        while (
            !await Retry.RunAsync(
                () => queue.TryEnterAsync(job, memoryBytes, workspace.Spec.Resources.MemoryBytes),
                Patience,
                cancellation
            )
        )
        {
            await Task.Delay(QueuePause, cancellation);
        }

        var checkpoint = new Checkpoint(store, job, workspace.Spec);
        using var finished = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var saving = KeepSavingAsync(checkpoint, finished.Token);
        try
        {
            _run = new JobRun(workspace, new Dispatcher(job, workspace.Data.Shape, fleet, finished.Token), checkpoint);
            object result = await workspace.Spec.Analysis.RunBoxedAsync(_run);
            store.SaveResult(job, result);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            Save(checkpoint);
            throw;
        }
        finally
        {
            await finished.CancelAsync();
            await saving;
        }
    }

    private async Task KeepSavingAsync(Checkpoint checkpoint, CancellationToken finished)
    {
        // Most local runs are over before their first checkpoint is due, and so never pay for one.
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(store.IsDurable ? 1 : 2));
        using var stop = finished.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync(CancellationToken.None).ConfigureAwait(false))
        {
            Save(checkpoint);
        }
    }

    private void Save(Checkpoint checkpoint)
    {
        try
        {
            checkpoint.Flush();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            LogCheckpointLost(logger, job, exception.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Job {Job} goes on without a checkpoint: {Cause}")]
    private static partial void LogCheckpointLost(ILogger logger, string job, string cause);
}
