using System.Security.Cryptography;
using Cica.Contracts;
using Cica.Formats;
using Cica.Grains;
using Cica.Methods;

namespace Cica.Client;

/// <summary>Runs analyses, on a silo of its own or on a cluster. One client can run many, also at once.</summary>
public sealed class CicaClient : IAsyncDisposable
{
    private const int LargestAnalysis = 64 << 20;

    internal CicaClient(IChannel channel) => Channel = channel;

    internal IChannel Channel { get; }

    /// <summary>A client with a silo inside this process, which opens no port and needs no set-up.</summary>
    /// <param name="threads">Compute threads; by default one for each core.</param>
    /// <param name="memoryBytes">What studies and jobs may use; by default 60% of what the machine or its cgroup allows.</param>
    public static CicaClient Embed(int? threads = null, long? memoryBytes = null) =>
        new(new EmbeddedChannel(ComputeOptions.OrDefaults(threads, memoryBytes), checkpoints: null));

    /// <summary>Connects to the cluster that a configuration file describes, as <c>--connect</c> does.</summary>
    /// <exception cref="InputException">The file is wrong.</exception>
    /// <exception cref="JobException">The cluster cannot be reached, refuses the certificate, or runs another version.</exception>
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

    /// <summary>Submits a job and waits for its result. Cancelling stops the job, and nothing of it is kept.</summary>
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
        try
        {
            return await job.FetchAsync<TResult>(progress, cancellation).ConfigureAwait(false);
        }
        finally
        {
            // A cluster keeps the study, so that the next submission sends nothing; here it would only hold memory.
            await (
                Channel is EmbeddedChannel
                    ? job.RemoveAsync(CancellationToken.None)
                    : job.CancelAsync(CancellationToken.None)
            ).ConfigureAwait(false);
        }
    }

    /// <summary>Uploads what the store lacks of <paramref name="study"/>, and starts a job.</summary>
    /// <exception cref="InputException">The options do not suit the study, or the job would not fit in memory.</exception>
    public Task<Job> SubmitAsync(Study study, Analysis analysis, CancellationToken cancellation = default) =>
        SubmitAsync(study, analysis, null, cancellation);

    /// <summary>The job that was submitted under <paramref name="id"/>, by this client or another.</summary>
    public Job GetJob(string id) => new(Channel, id);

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
    internal async Task<JobPlan> PlanAsync(Study study, Analysis analysis, CancellationToken cancellation) =>
        Admission.Plan(analysis, study.ToShape(), await Channel.OfferAsync(study, cancellation).ConfigureAwait(false));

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
        if (
            Channel is ClusterChannel
            && Packing.ToBytes(analysis, typeof(Analysis)).Length is > LargestAnalysis and var bytes
        )
        {
            throw new InputException(
                $"The analysis carries {ByteSize.Format(bytes)} of maps or options, too much for one message to a cluster. Run it locally."
            );
        }

        var job = GetJob(Convert.ToHexStringLower(RandomNumberGenerator.GetBytes(6)));
        var request = new JobRequest(
            await Channel.UploadAsync(job.Id, study, uploading, cancellation).ConfigureAwait(false),
            analysis
        );
        Job.ThrowIfBroken(
            await job.AskAsync(coordinator => coordinator.SubmitAsync(request), cancellation).ConfigureAwait(false)
        );
        return job;
    }
}
