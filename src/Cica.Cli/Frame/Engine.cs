using Cica.Client;
using Cica.Contracts;
using Cica.Formats;
using Cica.Grains;
using Cica.Methods;
using Cica.Reports;

namespace Cica.Cli;

/// <summary>A command's client, with the terminal showing what it does.</summary>
internal sealed class Engine(
    CicaClient client,
    ComputeOptions compute,
    LocalCheckpoint? checkpoint,
    bool resume,
    Terminal terminal
) : IAsyncDisposable
{
    /// <summary>Whether the process goes on after a command. If it does not, stopping the silo is time wasted.</summary>
    public static bool StopsSilo { get; set; } = true;

    public int Threads => compute.Threads;

    /// <summary>Reads a study within the command's threads and memory.</summary>
    public Study Load(IEnumerable<string> inputs, StudyOptions options, CancellationToken cancellation) =>
        terminal.Load(
            inputs,
            options with
            {
                Threads = compute.Threads,
                MemoryBytes = compute.MemoryBytes,
            },
            cancellation
        );

    /// <summary>Reads again the very study that a result was made from.</summary>
    public Study Reload(StoredResult result, CancellationToken cancellation)
    {
        var (inputs, options) =
            result.Study.Source
            ?? throw new InputException(
                $"{result.Folder}: its study did not come from files, so it cannot be read again."
            );
        var study = Load(inputs, options, cancellation);
        static IEnumerable<string> Hashes(StudyDescription of) =>
            of.Subjects.SelectMany(subject => subject.Files).Select(file => file.Sha256);
        return
            Hashes(study.Description).SequenceEqual(Hashes(result.Study)) && study.Variables == result.Study.Space.Count
            ? study
            : throw new InputException(
                $"{inputs[0]}: the scans or their mask have changed since {result.Folder} was made. Fit them again first."
            );
    }

    public Task<JobPlan> PlanAsync(Study study, Analysis analysis, CancellationToken cancellation) =>
        client.PlanAsync(study, analysis, cancellation);

    public async Task<Job> SubmitAsync(Study study, Analysis analysis, CancellationToken cancellation)
    {
        terminal.Note((await PlanAsync(study, analysis, cancellation)).Description);
        if (!resume)
        {
            checkpoint?.Delete();
        }
        else if (checkpoint is { Exists: false })
        {
            terminal.Note("There is no checkpoint for this --out, so the run starts from the beginning.");
        }

        return await client.SubmitAsync(
            study,
            analysis,
            terminal.Reporter<double>(done => ("Uploading", done)),
            cancellation
        );
    }

    public async Task<TResult> RunAsync<TResult>(
        Study study,
        Analysis<TResult> analysis,
        CancellationToken cancellation
    )
        where TResult : class => (TResult)await RunBoxedAsync(study, analysis, cancellation);

    /// <summary>Runs a job to its end. An interrupt cancels it.</summary>
    public async Task<object> RunBoxedAsync(Study study, Analysis analysis, CancellationToken cancellation)
    {
        var job = await SubmitAsync(study, analysis, cancellation);
        if (checkpoint is null)
        {
            terminal.Note($"Job {job.Id}");
        }

        try
        {
            object result = await job.FetchAsync(
                analysis.ResultType,
                terminal.Reporter<JobStatus>(Stage),
                cancellation
            );
            if (resume && await job.GetStatusAsync(cancellation) is { Resumed: > 0 } status)
            {
                terminal.Note($"Took {status.Resumed} finished pieces of work from the checkpoint.");
            }

            return result;
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            await job.CancelAsync(CancellationToken.None);
            if (checkpoint is { Exists: true })
            {
                terminal.Note("The work so far is saved. Run the same command with --resume to go on.");
            }

            throw;
        }
    }

    /// <summary>To be called once the result is safe on disk.</summary>
    public void DropCheckpoint() => checkpoint?.Delete();

    public ValueTask DisposeAsync() =>
        StopsSilo || checkpoint is null ? client.DisposeAsync() : ValueTask.CompletedTask;

    internal static (string? Stage, double Done) Stage(JobStatus status) =>
        (status.State == JobState.Queued ? "Waiting for its turn" : status.Stage, status.StageDone);
}
