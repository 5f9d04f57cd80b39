using System.Runtime.CompilerServices;
using Cica.Contracts;
using Cica.Formats;
using Cica.Methods;

namespace Cica.Client;

/// <summary>A submitted job. On a cluster it goes on without its client, and <see cref="Id"/> finds it again.</summary>
public sealed class Job
{
    private static readonly TimeSpan StatusInterval = TimeSpan.FromMilliseconds(200);

    /// <summary>How long to try to take back a job that its caller no longer wants.</summary>
    private static readonly TimeSpan CleanUpPatience = TimeSpan.FromSeconds(30);

    private readonly IChannel _channel;
    private readonly Type? _resultType;

    /// <param name="channel">The way to its coordinator.</param>
    /// <param name="id">Its id.</param>
    /// <param name="resultType">Null if another client submitted it.</param>
    internal Job(IChannel channel, string id, Type? resultType)
    {
        _channel = channel;
        _resultType = resultType;
        Id = id;
    }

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
    /// <exception cref="InputException">The data or the options cannot be used, or the result is of another type.</exception>
    /// <exception cref="JobException">The job failed for another reason, or was cancelled.</exception>
    public async Task<TResult> FetchAsync<TResult>(
        IProgress<JobStatus>? progress = null,
        CancellationToken cancellation = default
    )
        where TResult : class
    {
        var resultType = _resultType;
        if (resultType is null)
        {
            await GetStatusAsync(cancellation).ConfigureAwait(false);
            resultType = (await GetRequestAsync(cancellation).ConfigureAwait(false)).Analysis.ResultType;
        }

        if (!resultType.IsAssignableTo(typeof(TResult)))
        {
            throw new InputException(
                $"The result of job {Id} is a {resultType.Name}, not a {typeof(TResult).Name}. Fetch it as that."
            );
        }

        await WaitAsync(progress, cancellation).ConfigureAwait(false);
        return (TResult)await _channel.DownloadResultAsync(Id, resultType, cancellation).ConfigureAwait(false);
    }

    /// <summary>
    /// As <see cref="FetchAsync"/>, for a job of any analysis: its result comes with what is needed to save it. An embedded
    /// silo keeps only the ids of a study, so save its results with the study itself.
    /// </summary>
    /// <exception cref="InputException">There is no such job, or its data or options cannot be used.</exception>
    /// <exception cref="JobException">The job failed for another reason, or was cancelled.</exception>
    public async Task<Outcome> FetchOutcomeAsync(
        IProgress<JobStatus>? progress = null,
        CancellationToken cancellation = default
    )
    {
        await WaitAsync(progress, cancellation).ConfigureAwait(false);
        var request = await GetRequestAsync(cancellation).ConfigureAwait(false);
        var analysis = request.Analysis;
        object result = await _channel.DownloadResultAsync(Id, analysis.ResultType, cancellation).ConfigureAwait(false);
        var study = await DescribeAsync(request.Study, cancellation).ConfigureAwait(false);
        return analysis.OutcomeOf(study, result);
    }

    /// <summary>
    /// Goes on with a failed or cancelled job from its checkpoint, or runs a completed one again if its result is damaged.
    /// Any other job stays as it is.
    /// </summary>
    /// <returns>The job's status afterwards.</returns>
    public Task<JobStatus> RetryAsync(CancellationToken cancellation = default) =>
        AskAsync(job => job.RetryAsync(), cancellation);

    /// <summary>Stops the job and frees its cores.</summary>
    public Task CancelAsync(CancellationToken cancellation = default) =>
        TellAsync(job => job.CancelAsync(), cancellation);

    /// <summary>Cancels the job if need be, and deletes it with its result and the subjects that no other job uses.</summary>
    public Task RemoveAsync(CancellationToken cancellation = default) =>
        TellAsync(job => job.RemoveAsync(), cancellation);

    /// <summary>Waits for the job to complete. Cancelling stops the waiting, not the job.</summary>
    /// <exception cref="InputException">The data or the options cannot be used.</exception>
    /// <exception cref="JobException">The job failed for another reason, or was cancelled.</exception>
    public async Task WaitAsync(IProgress<JobStatus>? progress = null, CancellationToken cancellation = default)
    {
        await foreach (var status in WatchAsync(cancellation).ConfigureAwait(false))
        {
            progress?.Report(status);
            ThrowIfBroken(status, isKept: _channel.IsRemote);
        }
    }

    /// <summary>What was submitted, with its analysis however large that is.</summary>
    internal async Task<JobRequest> GetRequestAsync(CancellationToken cancellation)
    {
        var request = await AskAsync(job => job.GetRequestAsync(), cancellation).ConfigureAwait(false);
        if (request.AnalysisBlob is not { } blob)
        {
            return request;
        }

        using var packed = new MemoryStream(await _channel.DownloadBlobAsync(blob, cancellation).ConfigureAwait(false));
        return new JobRequest(request.Study, JobRequest.Unpack(packed));
    }

    private async Task<StudyDescription> DescribeAsync(StoredStudy study, CancellationToken cancellation)
    {
        if (study.Description is { } blob)
        {
            byte[] bytes = await _channel.DownloadBlobAsync(blob, cancellation).ConfigureAwait(false);
            return StudyDescription.FromBytes(bytes, $"Job {Id}");
        }

        SubjectInfo[] subjects =
        [
            .. study.Subjects.Select(subject => new SubjectInfo(subject.Id, subject.Times, null, [])),
        ];
        return new StudyDescription(subjects, new RegionSpace(study.Variables), [], []);
    }

    /// <summary>
    /// Removes the job but keeps its subjects, and never throws. A job that is left behind can be removed later, whereas a
    /// result or an error that an exception replaced would be lost.
    /// </summary>
    internal async Task TryForgetAsync()
    {
        using var patience = new CancellationTokenSource(CleanUpPatience);
        Task forgetting = TellAsync(job => job.ForgetAsync(), patience.Token);
        await forgetting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    internal Task<T> AskAsync<T>(Func<ICoordinatorGrain, Task<T>> call, CancellationToken cancellation) =>
        _channel.CallAsync(grains => call(grains.GetGrain<ICoordinatorGrain>(Id)), cancellation);

    /// <param name="status">The job's status.</param>
    /// <param name="isKept">Whether a cluster has the job, so that it can be tried again.</param>
    internal static void ThrowIfBroken(JobStatus status, bool isKept = false)
    {
        if (status.State == JobState.Cancelled)
        {
            throw new JobException($"Job {status.Id} was cancelled.");
        }

        if (status.State != JobState.Failed)
        {
            return;
        }

        string message = status.Error!;
        if (isKept && !status.IsInputError)
        {
            message += $" Once that is mended, 'cica jobs retry {status.Id}' goes on from the job's checkpoint.";
        }

        var failure = new JobException(message, status.IsInputError)
        {
            Trace = status.Trace,
            LacksSubjects = status.LacksSubjects,
        };
        throw status.IsInputError ? InputException.Of(status.LibraryError ?? message, message, failure) : failure;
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
