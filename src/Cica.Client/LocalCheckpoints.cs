using System.Text;
using Cica.Contracts;
using Cica.Grains;

namespace Cica.Client;

/// <summary>
/// Where an embedded silo keeps the checkpoints of one piece of work, whose jobs run one after another. Each job with
/// other data or options gets a folder of its own.
/// </summary>
public sealed class LocalCheckpoints
{
    private const int NameLength = 32;

    private static readonly TimeSpan KeptFor = TimeSpan.FromDays(30);

    private readonly string _first;
    private readonly Lock _lock = new();
    private readonly List<(string Folder, Checkpoint Checkpoint)> _opened = [];

    /// <summary>Names the checkpoints. Nothing is written until a job has run for two seconds.</summary>
    /// <param name="folder">The folder for all checkpoints, which different work can share.</param>
    /// <param name="name">What tells this work from other work at the same time, such as the full path of its result.</param>
    public LocalCheckpoints(string folder, string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        ArgumentNullException.ThrowIfNull(name);
        _first = Path.Combine(Path.GetFullPath(folder), FolderNameOf(name));
    }

    /// <summary>
    /// Is told what the first job finds, and of any later one that goes on from a checkpoint. An exception that it throws
    /// fails the job before any work is done.
    /// </summary>
    public Action<CheckpointSearch>? OnSearched { get; init; }

    /// <summary>How many finished pieces of work the latest job took from its checkpoint.</summary>
    public int ResumedPieces => Opened() is [.., var latest] ? latest.Checkpoint.Recalled : 0;

    /// <summary>Whether work is saved that a later run can go on from.</summary>
    public bool HasWork => Array.Exists(Opened(), opened => opened.Checkpoint.HasWork);

    /// <summary>
    /// Deletes the checkpoints of these jobs, and any other in the folder that nobody has come back to for 30 days. Call it
    /// once the result is safe.
    /// </summary>
    public void Delete()
    {
        HashSet<string> own;
        lock (_lock)
        {
            own = [.. _opened.Select(opened => opened.Folder)];
            _opened.Clear();
        }

        foreach (var folder in AllFolders())
        {
            if (own.Contains(folder.FullName) || DateTime.UtcNow - folder.LastWriteTimeUtc > KeptFor)
            {
                TryDelete(folder);
            }
        }
    }

    /// <summary>The first folder for a name. The others add a suffix to it.</summary>
    internal static string FolderNameOf(string name) => Blobs.NameOf(Encoding.UTF8.GetBytes(name));

    /// <summary>The checkpoint that has work of <paramref name="origin"/>, or else a new one.</summary>
    internal Checkpoint Open(Lazy<CheckpointOrigin> origin)
    {
        string[] earlier =
        [
            .. AllFolders()
                .Select(folder => folder.FullName)
                .Where(folder => folder.StartsWith(_first, StringComparison.Ordinal)),
        ];
        foreach (string folder in earlier)
        {
            var found = new Checkpoint(folder, origin, new Disk());
            if (found.HasWork)
            {
                OnSearched?.Invoke(new CheckpointSearch { Finding = CheckpointFinding.SameWork, Folder = folder });
                return Keep(folder, found);
            }
        }

        bool isFirstJob = Opened().Length == 0;
        if (isFirstJob)
        {
            OnSearched?.Invoke(WhyNotResumed(earlier, origin));
        }

        string fresh = isFirstJob && earlier.Length == 0 ? _first : $"{_first}-{Guid.NewGuid():N}";
        return Keep(fresh, new Checkpoint(fresh, origin, new Disk()));
    }

    private static CheckpointSearch WhyNotResumed(string[] earlier, Lazy<CheckpointOrigin> origin)
    {
        if (Array.Find(earlier, folder => Checkpoint.IsOfOther(folder, origin.Value)) is { } other)
        {
            return new() { Finding = CheckpointFinding.OtherWork, Folder = other };
        }

        return new() { Finding = earlier.Length > 0 ? CheckpointFinding.Unreadable : CheckpointFinding.None };
    }

    /// <summary>The caller chooses the folder, and may keep other things in it that must never be deleted.</summary>
    private static bool IsCheckpoint(DirectoryInfo folder) =>
        folder.Name.Split('-') is { Length: <= 2 } parts
        && parts.All(part => part.Length == NameLength && part.All(char.IsAsciiHexDigitLower))
        && HoldsOnlyCheckpointFiles(folder);

    private static bool HoldsOnlyCheckpointFiles(DirectoryInfo folder) =>
        folder.EnumerateFileSystemInfos().All(entry => Checkpoint.IsOwnFile(entry.Name));

    private static void TryDelete(DirectoryInfo folder)
    {
        try
        {
            if (IsCheckpoint(folder))
            {
                folder.Delete(recursive: true);
            }
        }
        catch (Exception exception) when (Disk.IsFault(exception))
        {
            // The result is safe, and another run may be tidying too.
        }
    }

    private Checkpoint Keep(string folder, Checkpoint checkpoint)
    {
        lock (_lock)
        {
            _opened.Add((folder, checkpoint));
        }

        return checkpoint;
    }

    private (string Folder, Checkpoint Checkpoint)[] Opened()
    {
        lock (_lock)
        {
            return [.. _opened];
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
}
