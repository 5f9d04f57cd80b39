using System.Collections.Concurrent;
using Cica.Contracts;
using Cica.Formats;
using Cica.Numerics;

namespace Cica.Grains;

/// <summary>The store of an embedded silo, which shares its client's samples and results instead of copying them.</summary>
/// <param name="checkpoints">A folder for the checkpoint of one job at a time, or null to keep none.</param>
internal sealed class MemoryStore(string? checkpoints) : IStore
{
    private readonly ConcurrentDictionary<string, Samples> _subjects = new();
    private readonly ConcurrentDictionary<string, JobSpec> _jobs = new();
    private readonly ConcurrentDictionary<string, object> _results = new();
    private readonly ConcurrentDictionary<string, string[]> _loans = new();

    public bool IsDurable => false;

    public static long ResidentBytes(IEnumerable<Samples> subjects) => subjects.Sum(samples => samples.IsMapped ? 0 : samples.ByteCount);

    /// <summary>Holds <paramref name="subjects"/> until <paramref name="job"/> is removed, and returns their blob names.</summary>
    public string[] Lend(string job, IReadOnlyList<Samples> subjects)
    {
        string[] blobs = [.. subjects.Select(samples => Blobs.NameOf(sink => SampleFile.Write(samples, sink)))];
        lock (_loans)
        {
            _loans[job] = blobs;
            foreach (var (blob, samples) in blobs.Zip(subjects))
            {
                _subjects[blob] = samples;
            }
        }

        return blobs;
    }

    public object Result(string job) => _results[job];

    public Samples OpenSubject(string blob) => _subjects[blob];

    public long ResidentBytes(StoredStudy study) => ResidentBytes(study.Subjects.Select(subject => _subjects[subject.Blob]));

    public string[] ListJobs() => [.. _jobs.Keys];

    public void SaveJob(string job, JobSpec spec) => _jobs[job] = spec;

    public JobSpec LoadJob(string job) => _jobs[job];

    public string? ScratchFolder(string job) => null;

    public string? CheckpointFolder(string job) => checkpoints;

    public void SaveResult(string job, object result) => _results[job] = result;

    public byte[] ReadResult(string job, long offset) => throw new JobException("An embedded silo writes no result file.");

    // The checkpoint is its owner's to delete, once the result is safe.
    public void Tidy(string job)
    {
    }

    public void Remove(string job)
    {
        _jobs.TryRemove(job, out _);
        _results.TryRemove(job, out _);
        lock (_loans)
        {
            _loans.TryRemove(job, out string[]? blobs);
            foreach (string blob in (blobs ?? []).Except(_loans.Values.SelectMany(others => others)))
            {
                _subjects.TryRemove(blob, out _);
            }
        }
    }
}
