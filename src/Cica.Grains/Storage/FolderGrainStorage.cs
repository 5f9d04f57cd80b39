using Cica.Methods;
using Orleans.Storage;

namespace Cica.Grains;

/// <summary>Job state in the store itself, for a single silo without Redis. Its jobs are still there when it restarts.</summary>
internal sealed class FolderGrainStorage(IStore store, IGrainStorageSerializer serializer) : IGrainStorage
{
    private readonly string _folder = Directory
        .CreateDirectory(Path.Combine(((FolderStore)store).Root, "state"))
        .FullName;

    public async Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        if (File.Exists(PathOf(grainId)))
        {
            grainState.State = serializer.Deserialize<T>(
                new BinaryData(await File.ReadAllBytesAsync(PathOf(grainId)))
            )!;
        }
    }

    public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        AtomicFile.Write(PathOf(grainId), stream => stream.Write(serializer.Serialize(grainState.State)));
        return Task.CompletedTask;
    }

    public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        File.Delete(PathOf(grainId));
        return Task.CompletedTask;
    }

    private string PathOf(GrainId grain) =>
        Path.Combine(_folder, Blobs.NameOf(sink => sink(System.Text.Encoding.UTF8.GetBytes(grain.ToString()))));
}
