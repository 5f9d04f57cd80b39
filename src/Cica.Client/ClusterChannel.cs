using Cica.Contracts;
using Cica.Formats;
using Cica.Grains;
using Cica.Methods;

namespace Cica.Client;

/// <summary>Silos in other processes. Everything goes in short calls that are repeated if a silo dies.</summary>
/// <param name="grains">A connected Orleans client.</param>
/// <param name="owner">What to dispose of with the channel, if anything.</param>
internal sealed class ClusterChannel(IGrainFactory grains, IAsyncDisposable? owner) : IChannel
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public async Task<T> CallAsync<T>(Func<IGrainFactory, Task<T>> call, CancellationToken cancellation)
    {
        try
        {
            return await Retry.RunAsync(() => call(grains), Patience, cancellation).ConfigureAwait(false);
        }
        catch (Exception exception) when (Retry.IsTransient(exception) && !cancellation.IsCancellationRequested)
        {
            throw new JobException(
                $"The cluster has not answered for {Patience.TotalMinutes:0} minutes. Its jobs go on once Redis and a silo are back; 'cica jobs list' will show them."
            );
        }
    }

    /// <summary>Runs on a thread of its own, since hashing and sending walk the samples synchronously.</summary>
    public Task<StoredStudy> UploadAsync(
        string job,
        Study study,
        IProgress<double>? progress,
        CancellationToken cancellation
    ) =>
        Task.Factory.StartNew(
            () => Upload(study, progress, cancellation),
            cancellation,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    public async Task<object> DownloadResultAsync(string job, Type resultType, CancellationToken cancellation)
    {
        string path = Path.Combine(Path.GetTempPath(), $"cica-{Guid.NewGuid():N}.msgpack");
        using var file = new FileStream(
            path,
            FileMode.CreateNew,
            FileAccess.ReadWrite,
            FileShare.None,
            0,
            FileOptions.DeleteOnClose
        );
        await DownloadAsync(
                offset => grains.GetGrain<ICoordinatorGrain>(job).ReadResultAsync(offset),
                file,
                cancellation
            )
            .ConfigureAwait(false);
        file.Position = 0;
        return ResultFile.Format.Read(file, resultType, $"The result of job {job}");
    }

    public async Task<byte[]> DownloadBlobAsync(string blob, CancellationToken cancellation)
    {
        using var bytes = new MemoryStream();
        await DownloadAsync(offset => Store.ReadAsync(blob, offset), bytes, cancellation).ConfigureAwait(false);
        return bytes.ToArray();
    }

    public async Task<Resources> OfferAsync(Study study, CancellationToken cancellation) =>
        Admission.Offer(
            await CallAsync(_ => grains.GetGrain<IDirectoryGrain>(0).ListSilosAsync(), cancellation)
                .ConfigureAwait(false),
            0
        );

    public ValueTask DisposeAsync() => owner?.DisposeAsync() ?? ValueTask.CompletedTask;

    private IStoreGrain Store => grains.GetGrain<IStoreGrain>(0);

    private static async Task DownloadAsync(
        Func<long, Task<byte[]>> read,
        Stream target,
        CancellationToken cancellation
    )
    {
        while (
            await Retry.RunAsync(() => read(target.Length), Patience, cancellation).ConfigureAwait(false)
                is { Length: > 0 } chunk
        )
        {
            await target.WriteAsync(chunk, cancellation).ConfigureAwait(false);
        }
    }

    private StoredStudy Upload(Study study, IProgress<double>? progress, CancellationToken cancellation)
    {
        byte[] description = study.Description.ToBytes();
        BlobSource[] sources =
        [
            .. study.Samples.Select(samples => (BlobSource)(sink => SampleFile.Write(samples, sink))),
            sink => sink(description),
        ];
        string[] blobs = [.. sources.Select(Blobs.NameOf)];
        string[] missing =
        [
            .. CallAsync(_ => Store.FindMissingAsync(blobs), cancellation).GetAwaiter().GetResult().Distinct(),
        ];
        foreach (var (index, blob) in missing.Index())
        {
            progress?.Report((double)index / missing.Length);
            Send(blob, sources[Array.IndexOf(blobs, blob)], cancellation);
        }

        return StudyManifest.Of(study, blobs[..^1], blobs[^1]);
    }

    private void Send(string blob, BlobSource source, CancellationToken cancellation)
    {
        var upload = Guid.NewGuid();
        using var chunk = new MemoryStream();
        long sent = 0;
        source(bytes =>
        {
            while (!bytes.IsEmpty)
            {
                int count = Math.Min(bytes.Length, IStoreGrain.ChunkBytes - (int)chunk.Length);
                chunk.Write(bytes[..count]);
                bytes = bytes[count..];
                if (chunk.Length == IStoreGrain.ChunkBytes)
                {
                    SendChunk();
                }
            }
        });
        SendChunk();
        Wait(() => Store.CommitAsync(upload, blob));

        void SendChunk()
        {
            byte[] bytes = chunk.ToArray();
            Wait(() => Store.WriteAsync(upload, sent, bytes));
            sent += bytes.Length;
            chunk.SetLength(0);
        }

        void Wait(Func<Task> call) => Retry.RunAsync(call, Patience, cancellation).GetAwaiter().GetResult();
    }
}
