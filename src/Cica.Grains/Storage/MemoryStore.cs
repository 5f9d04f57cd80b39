using System.Collections.Concurrent;
using System.Globalization;
using Cica.Contracts;
using Cica.Formats;
using Cica.Numerics;

namespace Cica.Grains;

/// <summary>The store of an embedded silo, which shares its client's samples and results instead of copying them.</summary>
/// <param name="checkpoints">A folder for the checkpoint of one job at a time, or null to keep none.</param>
internal sealed class MemoryStore(string? checkpoints) : IStore
{
    private readonly ConcurrentDictionary<string, IReadOnlyList<Samples>> _subjects = new();
    private readonly ConcurrentDictionary<string, JobSpec> _jobs = new();
    private readonly ConcurrentDictionary<string, object> _results = new();

    public bool IsDurable => false;

    public static long ResidentBytes(IEnumerable<Samples> subjects) =>
        subjects.Sum(samples => samples.IsMapped ? 0 : samples.ByteCount);

    /// <summary>Holds <paramref name="subjects"/> until <paramref name="job"/> is removed, and returns their blob names.</summary>
    public string[] Lend(string job, IReadOnlyList<Samples> subjects)
    {
        _subjects[job] = subjects;
        return [.. subjects.Select((_, index) => $"{job}/{index}")];
    }

    public object Result(string job) => _results[job];

    public Samples OpenSubject(string blob) =>
        blob.Split('/') is [var job, var index]
            ? _subjects[job][int.Parse(index, CultureInfo.InvariantCulture)]
            : throw new JobException($"{blob} was not lent to this silo.");

    // Hashing a study takes time that only a run long enough for a checkpoint should pay.
    public string HashOf(string blob) => Blobs.NameOf(sink => SampleFile.Write(OpenSubject(blob), sink));

    public long ResidentBytes(StoredStudy study) =>
        ResidentBytes(study.Subjects.Select(subject => OpenSubject(subject.Blob)));

    public string[] ListJobs() => [.. _jobs.Keys];

    public void SaveJob(string job, JobSpec spec) => _jobs[job] = spec;

    public JobSpec LoadJob(string job) => _jobs[job];

    public string? ScratchFolder(string job) => null;

    public string? CheckpointFolder(string job) => checkpoints;

    public void SaveResult(string job, object result) => _results[job] = result;

    public byte[] ReadResult(string job, long offset) =>
        throw new JobException("An embedded silo writes no result file.");

    // The checkpoint is its owner's to delete, once the result is safe.
    public void Tidy(string job) { }

    public void Remove(string job)
    {
        _jobs.TryRemove(job, out _);
        _results.TryRemove(job, out _);
        _subjects.TryRemove(job, out _);
    }
}
