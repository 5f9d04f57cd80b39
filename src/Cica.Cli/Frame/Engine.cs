using Cica.Client;
using Cica.Contracts;
using Cica.Formats;
using Cica.Grains;
using Cica.Methods;

namespace Cica.Cli;

/// <summary>A command's client, with the terminal showing what it does.</summary>
/// <param name="connecting">The client, which may be connecting still while the study is read.</param>
/// <param name="compute">What the command may use on this machine.</param>
/// <param name="checkpoint">Null on a cluster.</param>
/// <param name="invocation">How the command was started.</param>
/// <param name="terminal">Where to speak.</param>
internal sealed class Engine(
    Task<CicaClient> connecting,
    ComputeOptions compute,
    LocalCheckpoint? checkpoint,
    Invocation invocation,
    Terminal terminal
) : IAsyncDisposable
{
    /// <summary>How long Ctrl-C waits for a cluster to confirm that the job is cancelled.</summary>
    private static readonly TimeSpan CancelPatience = TimeSpan.FromSeconds(5);

    public int Threads => compute.Threads;

    /// <summary>Reads a study within the command's threads and memory. It gives up as soon as connecting has failed.</summary>
    public Study Load(IEnumerable<string> inputs, StudyOptions options, CancellationToken cancellation)
    {
        options = options with { Threads = compute.Threads, MemoryBytes = compute.MemoryBytes };
        if (connecting.IsCompletedSuccessfully)
        {
            return terminal.Load(inputs, options, cancellation);
        }

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var loading = Task.Run(() => terminal.Load(inputs, options, stop.Token), CancellationToken.None);
        Task.WaitAny([loading, connecting], CancellationToken.None);
        if (connecting.IsFaulted)
        {
            stop.Cancel();
            Task.WaitAny([loading], CancellationToken.None);
            connecting.GetAwaiter().GetResult();
        }

        return loading.GetAwaiter().GetResult();
    }

    public async Task<JobPlan> PlanAsync(Study study, Analysis analysis, CancellationToken cancellation) =>
        (await PlanJobAsync(study, analysis, cancellation)).Plan;

    public async Task<Job> SubmitAsync(Study study, Analysis analysis, CancellationToken cancellation) =>
        await SubmitAsync(await PlanJobAsync(study, analysis, cancellation), cancellation);

    /// <summary>Runs a job to its end. Ctrl-C cancels it.</summary>
    public async Task<TResult> RunAsync<TResult>(
        Study study,
        Analysis<TResult> analysis,
        CancellationToken cancellation
    )
        where TResult : class
    {
        var planned = await PlanJobAsync(study, analysis, cancellation);
        var job = await SubmitAsync(planned, cancellation);
        if (checkpoint is null)
        {
            terminal.Note($"Job {job.Id}");
        }

        try
        {
            var result = await planned.FetchAsync<TResult>(job, terminal.Reporter<JobStatus>(Stage), cancellation);
            checkpoint?.NoteResumed();
            return result;
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            await (checkpoint is null ? LeaveRemoteAsync(job) : job.CancelAsync(CancellationToken.None));
            throw;
        }
    }

    /// <summary>To be called once the result is safe on disk.</summary>
    public void DropCheckpoint() => checkpoint?.Folders.Delete();

    public async ValueTask DisposeAsync()
    {
        checkpoint?.NoteKept();

        // In a process that is about to end, stopping an embedded silo is time wasted, and so is waiting to connect.
        bool endsAnyway = invocation.EndsProcess && (checkpoint is not null || !connecting.IsCompleted);
        if (endsAnyway)
        {
            return;
        }

        await ((Task)connecting).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (connecting.IsCompletedSuccessfully)
        {
            await (await connecting).DisposeAsync();
        }
    }

    internal static (string? Stage, double Done) Stage(JobStatus status) =>
        (status.State == JobState.Queued ? "Waiting for its turn" : status.Stage, status.StageDone);

    private async Task<PlannedJob> PlanJobAsync(Study study, Analysis analysis, CancellationToken cancellation)
    {
        var client = await connecting;
        return await client.PlanAsync(study, analysis, cancellation);
    }

    private Task<Job> SubmitAsync(PlannedJob planned, CancellationToken cancellation)
    {
        terminal.Note(planned.Plan.Description);
        if (checkpoint is null)
        {
            invocation.ExtendGrace(CancelPatience + TimeSpan.FromSeconds(2));
        }

        return planned.SubmitAsync(terminal.Reporter<double>(done => ("Uploading", done)), cancellation);
    }

    /// <summary>Ctrl-C is the user's wish to stop. SIGTERM comes from a scheduler or a shutdown, and ends only the client.</summary>
    private async Task LeaveRemoteAsync(Job job)
    {
        if (invocation.IsTerminated)
        {
            terminal.Warn($"Job {job.Id} goes on without this client. 'cica jobs fetch {job.Id}' writes its result.");
            return;
        }

        try
        {
            using var patience = new CancellationTokenSource(CancelPatience);
            await job.CancelAsync(patience.Token);
        }
        catch (Exception exception) when (exception is OperationCanceledException or JobException)
        {
            terminal.Warn(
                $"The silos did not confirm that job {job.Id} is cancelled, so it may go on. Run 'cica jobs cancel {job.Id}' once they answer."
            );
        }
    }
}
