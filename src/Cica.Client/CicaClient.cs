using System.Security.Cryptography;
using Cica.Contracts;
using Cica.Formats;
using Cica.Grains;
using Cica.Methods;

namespace Cica.Client;

/// <summary>Runs analyses, on a silo of its own or on a cluster. One client can run many, also at once.</summary>
public sealed class CicaClient : IAsyncDisposable
{
    /// <summary>How long to try to take back a job that its caller no longer wants.</summary>
    private static readonly TimeSpan CleanUpPatience = TimeSpan.FromSeconds(30);

    internal CicaClient(IChannel channel) => Channel = channel;

    internal IChannel Channel { get; }

    /// <summary>A client with a silo inside this process, which opens no port and needs no set-up.</summary>
    /// <param name="threads">Compute threads; by default one for each core.</param>
    /// <param name="memoryBytes">What studies and jobs may use; by default 60% of what the machine or its cgroup allows.</param>
    public static CicaClient Embed(int? threads = null, long? memoryBytes = null) =>
        new(new EmbeddedChannel(ComputeOptions.OrDefaults(threads, memoryBytes), openCheckpoint: null));

    /// <summary>Connects to the cluster that a configuration file describes, as <c>--connect</c> does.</summary>
    /// <exception cref="InputException">The file is wrong.</exception>
    /// <exception cref="JobException">The cluster cannot be reached, or refuses the certificate.</exception>
    public static async Task<CicaClient> ConnectAsync(
        string configurationFile,
        CancellationToken cancellation = default
    ) =>
        new(
            await ClusterConnection
                .OpenAsync(ClusterSettings.Load(configurationFile), cancellation)
                .ConfigureAwait(false)
        );

    /// <summary>A client on an Orleans client that the caller has connected to a cica cluster, and still owns.</summary>
    public static CicaClient Over(IGrainFactory grains) => new(new ClusterChannel(grains, owner: null));

    /// <summary>Submits a job, waits for its result and removes it. Cancelling stops the job, and removes it too.</summary>
    /// <remarks>
    /// A cluster keeps the subjects for a while, so that the next job on them uploads nothing. It also keeps a job that a
    /// fault of its own has failed, with the checkpoint; the exception's message names that job.
    /// </remarks>
    /// <exception cref="InputException">The data or the options cannot be used.</exception>
    /// <exception cref="JobException">The job failed for another reason.</exception>
    public async Task<TResult> RunAsync<TResult>(
        Study study,
        Analysis<TResult> analysis,
        IProgress<JobStatus>? progress = null,
        CancellationToken cancellation = default
    )
        where TResult : class
    {
        var job = await SubmitAsync(study, analysis, cancellation).ConfigureAwait(false);
        bool isWorthKeeping = false;
        try
        {
            return (TResult)await FinishAsync(job, study, analysis, progress, cancellation).ConfigureAwait(false);
        }
        catch (JobException exception) when (Channel.IsRemote && !exception.IsInputError)
        {
            isWorthKeeping = true;
            throw;
        }
        finally
        {
            if (!isWorthKeeping)
            {
                await TryForgetAsync(job).ConfigureAwait(false);
            }
        }
    }

    /// <summary>Uploads what the store lacks of <paramref name="study"/>, and starts a job.</summary>
    /// <exception cref="InputException">The options do not suit the study, or the job would not fit in memory.</exception>
    /// <exception cref="JobException">The store cannot be written, or a silo runs another version.</exception>
    public Task<Job> SubmitAsync(Study study, Analysis analysis, CancellationToken cancellation = default) =>
        SubmitAsync(study, analysis, null, cancellation);

    /// <summary>The job that was submitted under <paramref name="id"/>, by this client or another.</summary>
    public Job GetJob(string id) => new(Channel, id, resultType: null);

    /// <summary>Every job that has not been removed, the oldest first.</summary>
    public async Task<IReadOnlyList<JobStatus>> ListJobsAsync(CancellationToken cancellation = default)
    {
        string[] ids = await Channel
            .CallAsync(grains => grains.GetGrain<IDirectoryGrain>(0).ListJobsAsync(), cancellation)
            .ConfigureAwait(false);
        var statuses = await Task.WhenAll(
                ids.Select(id => GetJob(id).AskAsync(job => job.GetStatusAsync(TimeSpan.Zero), cancellation))
            )
            .ConfigureAwait(false);
        return [.. statuses.OfType<JobStatus>().OrderBy(status => status.Submitted)];
    }

    /// <summary>The silos that are up.</summary>
    public async Task<IReadOnlyList<SiloInfo>> ListSilosAsync(CancellationToken cancellation = default) =>
        await Channel
            .CallAsync(grains => grains.GetGrain<IDirectoryGrain>(0).ListSilosAsync(), cancellation)
            .ConfigureAwait(false);

    /// <summary>Stops an embedded silo and its jobs. Jobs on a cluster go on.</summary>
    public ValueTask DisposeAsync() => Channel.DisposeAsync();

    /// <summary>How the job would run, or the reason for which it would be refused.</summary>
    internal async Task<JobPlan> PlanAsync(Study study, Analysis analysis, CancellationToken cancellation)
    {
        StudyDemands.Require(study.Description, analysis);
        var resources = await Channel.OfferAsync(study, cancellation).ConfigureAwait(false);
        return Admission.Plan(analysis, study.ToShape(), resources);
    }

    internal async Task<Job> SubmitAsync(
        Study study,
        Analysis analysis,
        IProgress<double>? uploading,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(study);
        ArgumentNullException.ThrowIfNull(analysis);
        await PlanAsync(study, analysis, cancellation).ConfigureAwait(false);
        var job = new Job(Channel, Convert.ToHexStringLower(RandomNumberGenerator.GetBytes(6)), analysis.ResultType);
        var status = await UploadAndSubmitAsync(job, study, analysis, uploading, cancellation).ConfigureAwait(false);
        if (status.LacksSubjects)
        {
            // The upload took so long that the store let go of its first subjects.
            status = await UploadAndSubmitAsync(job, study, analysis, uploading, cancellation).ConfigureAwait(false);
        }

        Job.ThrowIfBroken(status);
        return job;
    }

    /// <summary>Waits for a job's result. If the store has damaged a subject, uploads it again and goes on.</summary>
    internal async Task<object> FinishAsync(
        Job job,
        Study study,
        Analysis analysis,
        IProgress<JobStatus>? progress,
        CancellationToken cancellation
    )
    {
        try
        {
            return await job.FetchAsync(analysis.ResultType, progress, cancellation).ConfigureAwait(false);
        }
        catch (JobException exception) when (exception.LacksSubjects)
        {
            await Channel.UploadAsync(job.Id, study, analysis, null, cancellation).ConfigureAwait(false);
            await job.RetryAsync(cancellation).ConfigureAwait(false);
            return await job.FetchAsync(analysis.ResultType, progress, cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>A job that is left behind can be removed later, whereas a result or an error that this replaced would be lost.</summary>
    private static async Task TryForgetAsync(Job job)
    {
        using var patience = new CancellationTokenSource(CleanUpPatience);
        await job.ForgetAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task<JobStatus> UploadAndSubmitAsync(
        Job job,
        Study study,
        Analysis analysis,
        IProgress<double>? uploading,
        CancellationToken cancellation
    )
    {
        var request = await Channel.UploadAsync(job.Id, study, analysis, uploading, cancellation).ConfigureAwait(false);
        try
        {
            return await job.AskAsync(coordinator => coordinator.SubmitAsync(request), cancellation)
                .ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // The request may have arrived, and nobody else knows the job's id.
            await TryForgetAsync(job).ConfigureAwait(false);
            throw;
        }
    }
}
