using System.Text;
using Cica.Contracts;
using Orleans.Storage;

namespace Cica.Grains;

/// <summary>
/// Grain state in the store, for a single silo without Redis: the queue, and the job statuses of the first release.
/// Both can be made again from the jobs' folders, so state that is damaged counts as missing.
/// </summary>
internal sealed class FolderGrainStorage(string root, Disk disk, IGrainStorageSerializer serializer) : IGrainStorage
{
    private readonly string _folder = Disk.CreateFolder(Path.Combine(root, "state"));

    public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        Disk.RunAsync(() =>
        {
            try
            {
                using var file = disk.OpenRead(PathOf(grainId));
                grainState.State = serializer.Deserialize<T>(BinaryData.FromStream(file)) ?? grainState.State;
                grainState.RecordExists = true;
            }
            catch (Exception)
            {
                // Orleans' serializer has no one exception for bad bytes.
                grainState.RecordExists = false;
            }
        });

    public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        var bytes = serializer.Serialize(grainState.State);
        return Disk.RunAsync(() => disk.Write(PathOf(grainId), stream => stream.Write(bytes)));
    }

    public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        Disk.RunAsync(() => File.Delete(PathOf(grainId)));

    private string PathOf(GrainId grain) =>
        Path.Combine(_folder, Blobs.NameOf(Encoding.UTF8.GetBytes(grain.ToString())));
}
