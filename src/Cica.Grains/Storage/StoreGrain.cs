using Cica.Contracts;
using Orleans.Concurrency;

namespace Cica.Grains;

/// <summary>Takes uploads on whichever silo the client is talking to.</summary>
[StatelessWorker, Reentrant]
[GrainType("cica.store")]
internal sealed class StoreGrain(IStore store) : Grain, IStoreGrain
{
    public Task<string[]> FindMissingAsync(string[] blobs) => store.UseAsync(() => store.Uploads.FindMissing(blobs));

    public Task WriteAsync(Guid upload, long offset, byte[] bytes) =>
        store.UseAsync(() => store.Uploads.WriteUpload(upload, offset, bytes));

    public Task CommitAsync(Guid upload, string blob) => store.UseAsync(() => store.Uploads.CommitUpload(upload, blob));

    public Task<byte[]> ReadAsync(string blob, long offset) =>
        store.UseAsync(() => store.Uploads.ReadChunk(blob, offset));
}
