using Cica.Contracts;
using Cica.Methods;
using Cica.Numerics;

namespace Cica.Grains;

/// <summary>One run of a job on one silo: its data, and its way onto the compute pool. All of it can be rebuilt from the store.</summary>
internal sealed class Workspace
{
    /// <summary>Subjects that are read from the store at a time, ahead of need.</summary>
    private const int Readers = 4;

    private readonly ComputePool _pool;
    private readonly GarbageLimit _garbage;
    private readonly Outbox _outbox;

    public Workspace(
        string run,
        IStore store,
        ComputePool pool,
        GarbageLimit garbage,
        Outbox outbox,
        Telemetry telemetry,
        CancellationToken ended
    )
    {
        Job = run;
        Ended = ended;
        Telemetry = telemetry;
        _pool = pool;
        _garbage = garbage;
        _outbox = outbox;

        string job = RunId.JobOf(run);
        Spec = store.LoadJob(job);
        var subjects = Array.ConvertAll(Spec.Study.Subjects, subject => new Lazy<Samples>(() =>
            store.OpenSubject(subject)
        ));
        Data = new StudyData(Spec.Study.ToShape(), subject => subjects[subject].Value, store.OpenShelf(job));
    }

    /// <summary>The <see cref="RunId"/>, with which the keys of its grains begin.</summary>
    public string Job { get; }

    public JobSpec Spec { get; }

    public StudyData Data { get; }

    public Telemetry Telemetry { get; }

    /// <summary>Fires when the run has ended, however it did.</summary>
    public CancellationToken Ended { get; }

    public Envelope<T> Wrap<T>(T value, Type? declared = null) => new(value, declared, _outbox, Job);

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1822", Justification = "It pairs with Wrap.")]
    public T Open<T>(Envelope<T> envelope, Type? declared = null) => envelope.Open(declared);

    /// <summary>Begins to read and check subjects. A fault in that is met again by the step that needs the subject.</summary>
    public void ReadAhead(int[] subjects)
    {
        foreach (int[] batch in subjects.Chunk((subjects.Length / Readers) + 1))
        {
            Disk.RunAsync(() =>
                {
                    foreach (int subject in batch.TakeWhile(_ => !Ended.IsCancellationRequested))
                    {
                        _ = Data[subject];
                    }
                })
                .Ignore();
        }
    }

    /// <summary>Runs heavy work off the grain scheduler, until the run ends.</summary>
    public async Task<T> ComputeAsync<T>(Func<T> work)
    {
        try
        {
            return await Telemetry.MeasureAsync(
                _pool,
                () =>
                {
                    _garbage.Check();
                    return work();
                },
                Ended
            );
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            // What goes wrong on a silo that is stopping says nothing about the job.
            Ended.ThrowIfCancellationRequested();
            throw JobException.From(exception);
        }
    }

    public async Task<Envelope<object?>> RunAsync(Envelope<Step> envelope)
    {
        var step = Open(envelope);
        return Wrap(await ComputeAsync(() => step.RunBoxed(Data)), step.ResultType);
    }
}
