using System.Text;
using Cica.Grains;

namespace Cica.Cli;

/// <summary>
/// Where a local run keeps its checkpoint: in the user's data folder, under a name made from what it writes, so that an
/// interrupted run leaves nothing beside the user's files.
/// </summary>
internal sealed class LocalCheckpoint
{
    private static readonly TimeSpan KeptFor = TimeSpan.FromDays(30);

    /// <param name="output">What tells this run from others at the same time: the full path of its result.</param>
    public LocalCheckpoint(string output) =>
        Folder = Path.Combine(
            UserFolder.PathOf("checkpoints"),
            Blobs.NameOf(sink => sink(Encoding.UTF8.GetBytes(output)))
        );

    public string Folder { get; }

    public bool Exists => Directory.Exists(Folder);

    /// <summary>Deletes this checkpoint, and any other that nobody came back to.</summary>
    public void Delete()
    {
        var all = new DirectoryInfo(Path.GetDirectoryName(Folder)!);
        foreach (var folder in all.Exists ? all.GetDirectories() : [])
        {
            if (folder.FullName == Folder || DateTime.UtcNow - folder.LastWriteTimeUtc > KeptFor)
            {
                try
                {
                    folder.Delete(recursive: true);
                }
                catch (DirectoryNotFoundException)
                {
                    // Another run was tidying too.
                }
            }
        }
    }
}
