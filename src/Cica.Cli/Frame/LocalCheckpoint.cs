using System.Text;
using Cica.Grains;

namespace Cica.Cli;

/// <summary>
/// Where a local run keeps its checkpoints: in the user's data folder, under a name made from what it writes, so that an
/// interrupted run leaves nothing beside the user's files. Each job with other data or options gets a folder of its own.
/// </summary>
/// <param name="output">What tells this run from others at the same time: the full path of its result.</param>
/// <param name="mustResume">Whether to refuse a run for which there are only checkpoints of other work.</param>
/// <param name="terminal">Where to say what becomes of a checkpoint.</param>
internal sealed class LocalCheckpoint(string output, bool mustResume, Terminal terminal)
{
    private static readonly TimeSpan KeptFor = TimeSpan.FromDays(30);

    private readonly string _first = FolderFor(output);
    private readonly List<(string Folder, Checkpoint Checkpoint)> _opened = [];

    /// <summary>The first folder for an output. The others have its name with a suffix.</summary>
    public static string FolderFor(string output) =>
        Path.Combine(UserFolder.PathOf("checkpoints"), Blobs.NameOf(Encoding.UTF8.GetBytes(output)));

    /// <summary>The checkpoint that has work of <paramref name="origin"/>, or else a new one.</summary>
    public Checkpoint Open(Lazy<CheckpointOrigin> origin)
    {
        string[] earlier =
        [
            .. AllFolders()
                .Select(folder => folder.FullName)
                .Where(folder => folder.StartsWith(_first, StringComparison.Ordinal)),
        ];
        foreach (string folder in earlier)
        {
            if (new Checkpoint(folder, origin, new Disk()) is { HasWork: true } found)
            {
                terminal.Note("Going on from the checkpoint of an earlier run of this command.");
                _opened.Add((folder, found));
                return found;
            }
        }

        if (_opened.Count == 0)
        {
            ExplainFreshStart(
                Array.Find(earlier, folder => Checkpoint.IsOfOther(folder, origin.Value)),
                earlier.Length > 0
            );
        }

        string fresh = earlier.Length == 0 && _opened.Count == 0 ? _first : $"{_first}-{Guid.NewGuid():N}";
        var checkpoint = new Checkpoint(fresh, origin, new Disk());
        _opened.Add((fresh, checkpoint));
        return checkpoint;
    }

    /// <summary>Says how much the latest job took from its checkpoint.</summary>
    public void NoteResumed()
    {
        if (_opened is [.., { Checkpoint.Recalled: > 0 and var pieces }])
        {
            terminal.Note($"Took {pieces} finished pieces of work from the checkpoint.");
        }
    }

    /// <summary>Says so if the command ends with work that the next run can use.</summary>
    public void NoteKept()
    {
        if (_opened.Exists(opened => opened.Checkpoint.HasWork))
        {
            terminal.Note("The work so far is saved. Run the same command with --resume to go on.");
        }
    }

    /// <summary>Deletes this run's checkpoints, and any other that nobody came back to.</summary>
    public void Delete()
    {
        var own = _opened.Select(opened => opened.Folder).ToHashSet();
        _opened.Clear();
        foreach (var folder in AllFolders())
        {
            if (own.Contains(folder.FullName) || DateTime.UtcNow - folder.LastWriteTimeUtc > KeptFor)
            {
                try
                {
                    folder.Delete(recursive: true);
                }
                catch (Exception exception) when (Disk.IsFault(exception))
                {
                    // The result is safe, and another run may be tidying too.
                }
            }
        }
    }

    private DirectoryInfo[] AllFolders()
    {
        try
        {
            var all = new DirectoryInfo(Path.GetDirectoryName(_first)!);
            return all.Exists ? all.GetDirectories() : [];
        }
        catch (Exception exception) when (Disk.IsFault(exception))
        {
            return [];
        }
    }

    /// <param name="other">A checkpoint of other work for the same output, if there is one.</param>
    /// <param name="hasAny">Whether there is any checkpoint for that output.</param>
    private void ExplainFreshStart(string? other, bool hasAny)
    {
        if (other is not null && mustResume)
        {
            throw new InputException(
                $"{other}: this checkpoint is of other data or options. Repeat the interrupted command exactly, or leave out --resume."
            );
        }

        if (other is not null)
        {
            terminal.Note(
                "An interrupted run with this --out left a checkpoint of other data or options. This run starts from the beginning; "
                    + "the checkpoint is kept, and repeating that command with --resume goes on from it."
            );
        }
        else if (mustResume)
        {
            string cause = hasAny
                ? "The checkpoint for this --out cannot be read"
                : "There is no checkpoint for this --out";
            terminal.Note($"{cause}, so the run starts from the beginning.");
        }
    }
}
