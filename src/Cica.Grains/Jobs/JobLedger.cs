using Cica.Contracts;
using Microsoft.Extensions.Logging;
using Orleans.Storage;

namespace Cica.Grains;

/// <summary>
/// One job's status, and its copy in the store. It lies beside the job's result, so that neither can outlive the other,
/// and nothing is lost with Redis. Used from the coordinator's scheduler alone.
/// </summary>
internal sealed partial class JobLedger(string job, IStore store, ILogger logger)
{
    private const string FirstReleaseState = "job";

    private Task<bool> _saving = Task.FromResult(true);

    /// <summary>Null if there is no such job.</summary>
    public StoredStatus? Status { get; private set; }

    /// <summary>Reads the status, or makes the best of what else is known of the job.</summary>
    /// <param name="grainStorage">Where the first release kept statuses.</param>
    /// <param name="coordinator">Under which it kept this one.</param>
    public async Task LoadAsync(IGrainStorage grainStorage, GrainId coordinator)
    {
        if (!await store.UseAsync(() => store.HasJob(job)))
        {
            return;
        }

        Status = await store.UseAsync(() => store.LoadStatus(job));
        if (Status is not null)
        {
            return;
        }

        var earlier = new GrainState<CoordinatorGrain.JobRecord>(new());
        await grainStorage.ReadStateAsync(FirstReleaseState, coordinator, earlier);
        var status = earlier.State?.Status is { } known
            ? StoredStatus.Of(known) with
            {
                MemoryBytes = earlier.State.MemoryBytes,
            }
            : await store.UseAsync(Reconstruct);
        if (await SaveAsync(status) && earlier.RecordExists)
        {
            await grainStorage.ClearStateAsync(FirstReleaseState, coordinator, earlier);
        }
    }

    /// <summary>Keeps a job that is new, or is to be tried again.</summary>
    public async Task AcceptAsync(JobSpec spec, StoredStatus status)
    {
        await _saving;
        await store.UseAsync(() => store.SaveJob(job, spec, status));
        Status = status;
    }

    /// <summary>Changes the status at once, and then in the store. A store that fails does not stop the job.</summary>
    /// <returns>Whether the store has it.</returns>
    public Task<bool> SaveAsync(StoredStatus status)
    {
        Status = status;
        _saving = SaveAfterAsync(_saving, status);
        return _saving;
    }

    /// <summary>Saves the status again if the last attempt failed, and tells whether the store has it now.</summary>
    public async Task<bool> EnsureSavedAsync() => await _saving || Status is null || await SaveAsync(Status);

    public async Task RemoveAsync(bool keepSubjects)
    {
        await _saving;
        await store.UseAsync(() => store.Remove(job, keepSubjects));
        Status = null;
    }

    private async Task<bool> SaveAfterAsync(Task earlier, StoredStatus status)
    {
        await earlier;
        try
        {
            await store.UseAsync(() => store.SaveStatus(job, status));
            return true;
        }
        catch (Exception exception) when (Disk.IsFault(exception))
        {
            LogUnsaved(logger, job, exception.Message);
            return false;
        }
    }

    /// <summary>Without a result the job may have been cancelled, so it is not set to work unasked.</summary>
    private StoredStatus Reconstruct()
    {
        string command;
        try
        {
            command = store.LoadJob(job).Analysis.Command;
        }
        catch (Exception exception) when (exception is InputException or FileNotFoundException)
        {
            return StoredStatus.Queued("").FailedWith(JobException.From(exception));
        }

        var lost = new JobException($"The status of job {job} is damaged or lost.");
        var status = StoredStatus.Queued(command);
        return store.HasResult(job) ? status.EndedAs(JobState.Completed) : status.FailedWith(lost);
    }

    [LoggerMessage(LogLevel.Warning, "The status of job {Job} cannot be saved just now: {Cause}")]
    private static partial void LogUnsaved(ILogger logger, string job, string cause);
}
