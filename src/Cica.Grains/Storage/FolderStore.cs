using Cica.Contracts;
using Cica.Formats;
using Cica.Methods;
using Cica.Numerics;

namespace Cica.Grains;

/// <summary>
/// The store of a cluster, in a folder that every silo sees: <c>blobs/HASH</c>, <c>uploads/GUID</c>, and for each job
/// <c>jobs/ID</c> with <c>job.msgpack</c>, <c>result.msgpack</c>, <c>checkpoint/</c> and <c>scratch/</c>.
/// </summary>
internal sealed class FolderStore : IStore
{
    private static readonly StoredFormat JobFormat = new("cica-job", 1, "Remove the job and submit it again.");

    private readonly string _blobs;
    private readonly string _uploads;
    private readonly string _jobs;

    public FolderStore(string root)
    {
        Root = root;
        _blobs = Directory.CreateDirectory(Path.Combine(root, "blobs")).FullName;
        _uploads = Directory.CreateDirectory(Path.Combine(root, "uploads")).FullName;
        _jobs = Directory.CreateDirectory(Path.Combine(root, "jobs")).FullName;
        DeleteAbandoned();
    }

    public string Root { get; }

    public bool IsDurable => true;

    public bool HasBlob(string blob) => File.Exists(BlobPath(blob));

    public void WriteUpload(Guid upload, long offset, byte[] bytes)
    {
        using var file = File.OpenHandle(
            UploadPath(upload),
            FileMode.OpenOrCreate,
            FileAccess.Write,
            FileShare.ReadWrite
        );
        if (offset < 0 || offset > RandomAccess.GetLength(file))
        {
            throw new JobException(
                $"A chunk at byte {offset} does not continue upload {upload}. Send the chunks in order.",
                true
            );
        }

        try
        {
            RandomAccess.Write(file, bytes, offset);
        }
        catch (IOException)
        {
            // On a full disk, half an upload must not keep the last of the room.
            File.Delete(UploadPath(upload));
            throw;
        }
    }

    public void CommitUpload(Guid upload, string blob)
    {
        string path = UploadPath(upload);
        if (!HasBlob(blob) && Blobs.NameOf(sink => ReadWhole(path, sink)) == blob)
        {
            File.Move(path, BlobPath(blob), overwrite: true);
        }

        File.Delete(path);
        if (!HasBlob(blob))
        {
            throw new JobException($"The bytes sent for {blob} do not have that hash. Send them again.");
        }
    }

    public byte[] ReadBlob(string blob, long offset) => ReadChunk(BlobPath(blob), offset);

    public Samples OpenSubject(string blob) =>
        HasBlob(blob)
            ? SampleFile.Map(BlobPath(blob))
            : throw new InputException(
                $"{BlobPath(blob)}: this subject is not in the store. Check that every silo sees one Store folder, and submit again."
            );

    public string HashOf(string blob) => blob;

    public long ResidentBytes(StoredStudy study) => 0;

    public string[] ListJobs() => [.. new DirectoryInfo(_jobs).EnumerateDirectories().Select(folder => folder.Name)];

    public void SaveJob(string job, JobSpec spec)
    {
        foreach (var subject in spec.Study.Subjects)
        {
            if (
                OpenSubject(subject.Blob) is var samples
                && (samples.Times, samples.Variables) != (subject.Times, spec.Study.Variables)
            )
            {
                throw new InputException(
                    $"{subject.Id}: the stored subject has {samples.Times} time points of {samples.Variables} variables, which is not what the request says."
                );
            }
        }

        Directory.CreateDirectory(ScratchFolder(job));
        JobFormat.Save(JobPath(job, "job.msgpack"), spec);
    }

    public JobSpec LoadJob(string job) => JobFormat.Load<JobSpec>(JobPath(job, "job.msgpack"));

    public string ScratchFolder(string job) => JobPath(job, "scratch");

    public string CheckpointFolder(string job) => JobPath(job, "checkpoint");

    public void SaveResult(string job, object result) =>
        ResultFile.Format.Save(JobPath(job, "result.msgpack"), result, result.GetType());

    public byte[] ReadResult(string job, long offset) => ReadChunk(JobPath(job, "result.msgpack"), offset);

    public void Tidy(string job)
    {
        DeleteFolder(ScratchFolder(job));
        DeleteFolder(CheckpointFolder(job));
    }

    public void Remove(string job)
    {
        string[] blobs = [.. BlobsOf(job)];
        DeleteFolder(JobPath(job, ""));
        foreach (string blob in blobs.Except(ListJobs().SelectMany(BlobsOf)))
        {
            File.Delete(BlobPath(blob));
        }
    }

    private static byte[] ReadChunk(string path, long offset)
    {
        using var file = File.OpenRead(path);
        var bytes = new byte[Math.Clamp(file.Length - offset, 0, IStoreGrain.ChunkBytes)];
        file.Position = offset;
        file.ReadExactly(bytes);
        return bytes;
    }

    private static void ReadWhole(string path, Action<ReadOnlySpan<byte>> sink)
    {
        using var file = File.OpenRead(path);
        var buffer = new byte[1 << 16];
        for (int count; (count = file.Read(buffer)) > 0;)
        {
            sink(buffer.AsSpan(0, count));
        }
    }

    private static void DeleteFolder(string path)
    {
        if (Directory.Exists(path))
        {
            Directory.Delete(path, recursive: true);
        }
    }

    /// <summary>An upload that failed or was interrupted leaves files that no job names, so no removal would free them.</summary>
    private void DeleteAbandoned()
    {
        try
        {
            var used = ListJobs().SelectMany(BlobsOf).ToHashSet();
            foreach (string path in Directory.GetFiles(_uploads).Concat(Directory.GetFiles(_blobs)))
            {
                if (
                    DateTime.UtcNow - File.GetLastWriteTimeUtc(path) > TimeSpan.FromDays(1)
                    && !used.Contains(Path.GetFileName(path))
                )
                {
                    File.Delete(path);
                }
            }
        }
        catch (InputException)
        {
            // A job that cannot be read may need any of them, and must not keep the silo from starting.
        }
    }

    private IEnumerable<string> BlobsOf(string job)
    {
        try
        {
            var study = LoadJob(job).Study;
            return study.Subjects.Select(subject => subject.Blob).Append(study.Description).OfType<string>();
        }
        catch (Exception exception)
            when (exception is IOException or InputException && !File.Exists(JobPath(job, "job.msgpack")))
        {
            // It may be removed at any moment, also by another silo.
            return [];
        }
    }

    private string BlobPath(string blob) => Path.Combine(_blobs, Blobs.Checked(blob));

    private string UploadPath(Guid upload) => Path.Combine(_uploads, upload.ToString("N"));

    private string JobPath(string job, string name) => Path.Combine(_jobs, Blobs.Checked(job), name);
}
