using Cica.Contracts;
using Cica.Methods;
using Cica.Numerics;

namespace Cica.Grains;

/// <summary>One job on one silo: its data, and its way onto the compute pool. All of it can be rebuilt from the store.</summary>
internal sealed class Workspace
{
    private readonly ComputePool _pool;
    private readonly GarbageLimit _garbage;
    private readonly string? _scratch;

    public Workspace(string job, IStore store, ComputePool pool, GarbageLimit garbage, CancellationToken ended)
    {
        (Job, _pool, _garbage, Ended, _scratch) = (job, pool, garbage, ended, store.ScratchFolder(job));
        Spec = store.LoadJob(job);
        Data = new StudyData(
            Spec.Study.ToShape(),
            subject => store.OpenSubject(Spec.Study.Subjects[subject].Blob),
            // A store that was copied or restored may have lost its empty folders.
            _scratch is null
                ? null
                : new FolderShelf(Directory.CreateDirectory(_scratch).FullName)
        );
    }

    public string Job { get; }

    public JobSpec Spec { get; }

    public StudyData Data { get; }

    /// <summary>Fires when the job has ended, however it did.</summary>
    public CancellationToken Ended { get; }

    public Parcel<T> Wrap<T>(T value, Type? declared = null) => new(value, _scratch, declared);

    public T Open<T>(Parcel<T> parcel, Type? declared = null) => parcel.Open(_scratch, declared);

    /// <summary>Runs heavy work off the grain scheduler, until the job ends.</summary>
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
            throw JobException.From(exception);
        }
    }

    public async Task<Parcel<object?>> RunAsync(Parcel<Step> parcel)
    {
        var step = Open(parcel);
        return Wrap(await ComputeAsync(() => step.RunBoxed(Data)), step.ResultType);
    }
}
