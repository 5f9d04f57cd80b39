using System.Collections.Concurrent;
using Cica.Methods;

namespace Cica.Grains;

/// <summary>
/// The finished work of a job, by key. Each flush adds a file that is written whole or not at all, so a crash loses
/// only the last moments, and two coordinators of one job cannot spoil each other's files.
/// </summary>
internal sealed class Checkpoint
{
    public static readonly StoredFormat Format = new("cica-checkpoint", 1, "Run the job again from its start.");

    private const string OriginFile = "origin.cica";

    private readonly string? _folder;
    private readonly Lazy<Origin> _origin;
    private readonly Dictionary<string, byte[]> _loaded = [];
    private readonly ConcurrentQueue<(string Key, object? Value, Type Type)> _unsaved = new();

    /// <summary>Reads what the store holds for the job, which must be of this very study and analysis.</summary>
    public Checkpoint(IStore store, string job, JobSpec spec)
    {
        _folder = store.CheckpointFolder(job);
        _origin = new(() => new([.. spec.Study.Subjects.Select(subject => store.HashOf(subject.Blob))], spec.Analysis));
        if (_folder is null || !Directory.Exists(_folder))
        {
            return;
        }

        if (TryLoad<Origin>(Path.Combine(_folder, OriginFile)) is not { } origin)
        {
            // Nothing says whose work the parts are.
            Array.ForEach(Directory.GetFiles(_folder), File.Delete);
            return;
        }

        // Both are packed by this version, so an option that has been added since, at its default, makes no difference.
        if (
            !Packing
                .ToBytes(origin, typeof(Origin))
                .AsSpan()
                .SequenceEqual(Packing.ToBytes(_origin.Value, typeof(Origin)))
        )
        {
            throw new InputException(
                $"{_folder}: this checkpoint is of other data or options. Repeat the interrupted command exactly, or leave out --resume."
            );
        }

        foreach (
            var entry in Directory.GetFiles(_folder, "*.msgpack").SelectMany(path => TryLoad<Part>(path)?.Entries ?? [])
        )
        {
            _loaded[entry.Key] = entry.Value;
        }
    }

    /// <summary>How many entries have been handed back.</summary>
    public int Recalled { get; private set; }

    public bool TryRecall<T>(string key, out T value)
    {
        bool found = _loaded.Remove(key, out byte[]? bytes);
        value = found ? (T)Packing.FromBytes(bytes, typeof(T))! : default!;
        Recalled += found ? 1 : 0;
        return found;
    }

    public void Remember<T>(string key, T value)
    {
        if (_folder is not null)
        {
            _unsaved.Enqueue((key, value, typeof(T)));
        }
    }

    public void Flush()
    {
        var entries = new List<Entry>();
        while (_unsaved.TryDequeue(out var entry))
        {
            entries.Add(new Entry(entry.Key, Packing.ToBytes(entry.Value, entry.Type)));
        }

        if (entries.Count > 0)
        {
            string folder = Directory.CreateDirectory(_folder!).FullName;
            if (!File.Exists(Path.Combine(folder, OriginFile)))
            {
                Format.Save(Path.Combine(folder, OriginFile), _origin.Value);
            }

            Format.Save(Path.Combine(folder, $"{Guid.CreateVersion7():N}.msgpack"), new Part(entries));
        }
    }

    private static T? TryLoad<T>(string path)
        where T : class
    {
        try
        {
            return File.Exists(path) ? Format.Load<T>(path) : null;
        }
        catch (InputException exception) when (exception.InnerException is not null)
        {
            // A power cut can leave a renamed file without its bytes. Its work is simply done again.
            return null;
        }
    }

    internal sealed record Entry(string Key, byte[] Value);

    internal sealed record Part(IReadOnlyList<Entry> Entries);

    /// <summary>What the work was done on: the hash of each subject, and the options.</summary>
    private sealed record Origin(string[] Subjects, Analysis Analysis);
}
