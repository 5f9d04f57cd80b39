using Cica.Contracts;
using Cica.Methods;
using Microsoft.Extensions.Logging;

namespace Cica.Grains;

/// <summary>
/// Holds a job's state and keeps a <see cref="JobDriver"/> running for it. If its silo dies, the reminder activates it
/// on another, where it goes on from the checkpoint.
/// </summary>
[GrainType("cica.coordinator")]
internal sealed partial class CoordinatorGrain(
    [PersistentState("job", SiloServices.JobStorage)] IPersistentState<CoordinatorGrain.JobRecord> record,
    IStore store,
    Workspaces workspaces,
    Fleet fleet,
    ILogger<CoordinatorGrain> logger
) : Grain, ICoordinatorGrain, IRemindable, IDisposable
{
    private const string Reminder = "resume";

    public static readonly TimeSpan ReminderPeriod = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly CancellationTokenSource _stop = new();
    private JobDriver? _driver;
    private Task _running = Task.CompletedTask;
    private bool _cancelled;

    private string Id => this.GetPrimaryKeyString();

    private JobStatus? Status =>
        record.State.Status is { HasEnded: false } status && _driver is not null
            ? _driver.WithProgress(status)
            : record.State.Status;

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        if (Status is { HasEnded: false })
        {
            LogResumed(Id);
            Start();
        }

        return Task.CompletedTask;
    }

    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        await _stop.CancelAsync();
        await _running.WaitAsync(cancellationToken);
    }

    public async Task<JobStatus> SubmitAsync(JobRequest request)
    {
        if (Status is { } known)
        {
            return known;
        }

        var status = new JobStatus(Blobs.Checked(Id), "", JobState.Queued, DateTimeOffset.UtcNow);
        try
        {
            status = status with { Command = request.Analysis.Command };
            var silos = await fleet.DescribeAsync();
            Admission.RequireVersion(silos, Product.Version);
            var resources = Admission.Offer(silos, store.ResidentBytes(request.Study));
            var plan = Admission.Plan(request.Analysis, request.Study.ToShape(), resources);
            store.SaveJob(Id, new JobSpec(request.Study, request.Analysis, resources));
            record.State = new JobRecord
            {
                Status = status with { Plan = plan.Description },
                MemoryBytes = plan.MemoryBytes,
            };
        }
        catch (Exception exception) when (!Retry.IsTransient(exception))
        {
            return Failed(status, exception);
        }

        try
        {
            if (store.IsDurable)
            {
                await this.RegisterOrUpdateReminder(Reminder, ReminderPeriod, ReminderPeriod);
            }

            await record.WriteStateAsync();
        }
        catch
        {
            // The caller will ask again, and must not be told that the job is under way.
            record.State = new JobRecord();
            throw;
        }

        LogAccepted(Id, status.Command, record.State.Status.Plan);
        Start();
        return record.State.Status;
    }

    public async Task<JobStatus?> GetStatusAsync(TimeSpan wait)
    {
        await Task.WhenAny(_running, Task.Delay(TimeSpan.FromTicks(Math.Clamp(wait.Ticks, 0, LongestWait.Ticks))));
        return Status;
    }

    public Task<JobRequest> GetRequestAsync()
    {
        var spec = Status is null ? throw NoSuchJob() : store.LoadJob(Id);
        return Task.FromResult(new JobRequest(spec.Study, spec.Analysis));
    }

    public async Task CancelAsync()
    {
        _cancelled = Status is null ? throw NoSuchJob() : true;
        await _stop.CancelAsync();
        await _running;
    }

    public Task<byte[]> ReadResultAsync(long offset) =>
        Status switch
        {
            null => throw NoSuchJob(),
            { State: JobState.Completed } => Task.FromResult(store.ReadResult(Id, Math.Max(0, offset))),
            var status => throw new JobException(
                $"Job {Id} has no result: it is {status.State.ToString().ToLowerInvariant()}.",
                true
            ),
        };

    public async Task RemoveAsync()
    {
        if (Status is not null)
        {
            await CancelAsync();
            record.State = new JobRecord();
            await record.ClearStateAsync();
        }

        store.Remove(Blobs.Checked(Id));
        DeactivateOnIdle();
    }

    /// <summary>Activation has resumed a job that was running. What can be left is a clean-up that a crash cut short.</summary>
    public Task ReceiveReminder(string reminderName, TickStatus status) =>
        _running.IsCompleted && Status is not { HasEnded: false } ? CleanUpAsync() : Task.CompletedTask;

    public void Dispose() => _stop.Dispose();

    private static JobStatus Failed(JobStatus status, Exception exception)
    {
        var failure = JobException.From(exception);
        return status with
        {
            State = JobState.Failed,
            Ended = DateTimeOffset.UtcNow,
            Error = failure.Message,
            IsInputError = failure.IsInputError,
        };
    }

    private JobException NoSuchJob() =>
        new($"There is no job {Id}. 'cica jobs list' shows those that there are.", true);

    private void Start()
    {
        DelayDeactivation(TimeSpan.MaxValue);
        _driver = new JobDriver(Id, store, workspaces, fleet, logger);
        _running = RunAsync(_driver);
    }

    private async Task RunAsync(JobDriver driver)
    {
        JobStatus outcome;
        try
        {
            await driver.RunAsync(record.State.MemoryBytes, _stop.Token);
            outcome = Status! with { State = JobState.Completed };
        }
        catch (OperationCanceledException) when (_stop.IsCancellationRequested)
        {
            if (!_cancelled)
            {
                return;
            }

            outcome = Status! with { State = JobState.Cancelled };
        }
        catch (Exception exception)
        {
            LogFailed(exception, Id);
            outcome = Failed(Status!, exception);
        }

        _driver = null;
        await EndAsync(outcome with { Stage = null, StageDone = 0, Ended = DateTimeOffset.UtcNow });
    }

    private async Task EndAsync(JobStatus outcome)
    {
        try
        {
            record.State.Status = outcome;
            await Retry.RunAsync(record.WriteStateAsync, Patience, CancellationToken.None);
            Telemetry.Ended(outcome);
            LogEnded(Id, outcome.State);
            await CleanUpAsync();
            if (store.IsDurable)
            {
                DelayDeactivation(TimeSpan.Zero);
            }
        }
        catch (Exception exception)
        {
            // The reminder is still set, and the next activation finds out from the stored state what is left to do.
            LogFailed(exception, Id);
            DeactivateOnIdle();
        }
    }

    private async Task CleanUpAsync()
    {
        await Retry.RunAsync(() => fleet.ReleaseAsync(Id), Patience, CancellationToken.None);
        await Retry.RunAsync(
            () => GrainFactory.GetGrain<IQueueGrain>(0).LeaveAsync(Id),
            Patience,
            CancellationToken.None
        );
        store.Tidy(Id);
        if (store.IsDurable && await this.GetReminder(Reminder) is { } reminder)
        {
            await this.UnregisterReminder(reminder);
        }
    }

    [LoggerMessage(LogLevel.Information, "Job {Job} accepted: {Command}, {Plan}")]
    private partial void LogAccepted(string job, string command, string? plan);

    [LoggerMessage(LogLevel.Information, "Job {Job} resumed")]
    private partial void LogResumed(string job);

    [LoggerMessage(LogLevel.Information, "Job {Job} ended: {State}")]
    private partial void LogEnded(string job, JobState state);

    [LoggerMessage(LogLevel.Error, "Job {Job} met an error")]
    private partial void LogFailed(Exception exception, string job);

    [GenerateSerializer, Alias("cica.job-record")]
    internal sealed class JobRecord
    {
        /// <summary>Null until a job is accepted. Progress is not stored.</summary>
        [Id(0)]
        public JobStatus? Status { get; set; }

        [Id(1)]
        public long MemoryBytes { get; set; }
    }
}
