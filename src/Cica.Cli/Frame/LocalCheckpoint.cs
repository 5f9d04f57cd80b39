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
    public LocalCheckpoint(string output)
    {
        string data = Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        string name = Blobs.NameOf(sink => sink(Encoding.UTF8.GetBytes(output)));
        Folder = Path.Combine(data.Length > 0 ? data : Path.GetTempPath(), "cica", "checkpoints", name);
    }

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
