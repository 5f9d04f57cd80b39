using Cica.Contracts;
using Orleans.Concurrency;

namespace Cica.Grains;

/// <summary>Takes uploads on whichever silo the client is talking to.</summary>
[StatelessWorker]
[GrainType("cica.store")]
internal sealed class StoreGrain(IStore store) : Grain, IStoreGrain
{
    public Task<string[]> FindMissingAsync(string[] blobs) =>
        UseAsync<string[]>(folder => [.. blobs.Where(blob => !folder.HasBlob(blob))]);

    public Task WriteAsync(Guid upload, long offset, byte[] bytes) =>
        UseAsync(folder => folder.WriteUpload(upload, offset, bytes));

    public Task CommitAsync(Guid upload, string blob) => UseAsync(folder => folder.CommitUpload(upload, blob));

    public Task<byte[]> ReadAsync(string blob, long offset) => UseAsync(folder => folder.ReadBlob(blob, offset));

    private Task<bool> UseAsync(Action<FolderStore> use) =>
        UseAsync(folder =>
        {
            use(folder);
            return true;
        });

    private async Task<T> UseAsync<T>(Func<FolderStore, T> use)
    {
        try
        {
            var folder = store as FolderStore ?? throw new JobException("An embedded silo takes no uploads.");
            return await Task.Run(() => use(folder));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new JobException(
                $"The store cannot be used: {exception.Message} Free space with 'cica jobs remove', or mend the Store folder."
            );
        }
    }
}
