using Cica.Contracts;
using Cica.Methods;
using Cica.Numerics;

namespace Cica.Grains;

/// <summary>An accepted job: all that a silo needs to take part in it, or to take it over.</summary>
internal sealed record JobSpec(StoredStudy Study, Analysis Analysis, Resources Resources);

/// <summary>Where studies, jobs and results are kept, in a way that every silo of the cluster sees.</summary>
internal interface IStore
{
    /// <summary>Whether what is stored outlives the process, so that a job can go on without its client.</summary>
    bool IsDurable { get; }

    Samples OpenSubject(string blob);

    /// <summary>What tells a subject's samples from any others, also in another run.</summary>
    string HashOf(string blob);

    /// <summary>The memory that a study takes from what jobs may use.</summary>
    long ResidentBytes(StoredStudy study);

    string[] ListJobs();

    void SaveJob(string job, JobSpec spec);

    JobSpec LoadJob(string job);

    /// <summary>A folder through which the silos pass large data while the job runs; null with a single process.</summary>
    string? ScratchFolder(string job);

    /// <summary>Null if the job keeps no checkpoint.</summary>
    string? CheckpointFolder(string job);

    void SaveResult(string job, object result);

    byte[] ReadResult(string job, long offset);

    /// <summary>Deletes what only a running job needs.</summary>
    void Tidy(string job);

    void Remove(string job);
}
