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

    private readonly string? _folder;
    private readonly Lazy<string> _fingerprint;
    private readonly Dictionary<string, byte[]> _loaded = [];
    private readonly ConcurrentQueue<(string Key, object? Value, Type Type)> _unsaved = new();

    /// <summary>Reads what the store holds for the job, which must be of this very study and analysis.</summary>
    public Checkpoint(IStore store, string job, JobSpec spec)
    {
        _folder = store.CheckpointFolder(job);
        _fingerprint = new(() =>
            Blobs.NameOf(sink =>
            {
                sink(
                    Packing.ToBytes(spec.Study.Subjects.Select(subject => store.HashOf(subject.Blob)), typeof(string[]))
                );
                sink(Packing.ToBytes(spec.Analysis, typeof(Analysis)));
            })
        );
        foreach (string path in Directory.Exists(_folder) ? Directory.GetFiles(_folder, "*.msgpack") : [])
        {
            Load(path);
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
            Directory.CreateDirectory(_folder!);
            Format.Save(
                Path.Combine(_folder!, $"{Guid.CreateVersion7():N}.msgpack"),
                new Part(_fingerprint.Value, entries)
            );
        }
    }

    private void Load(string path)
    {
        Part part;
        try
        {
            part = Format.Load<Part>(path);
        }
        catch (InputException exception) when (exception.InnerException is not null)
        {
            // A power cut can leave a renamed file without its bytes. Its work is simply done again.
            return;
        }

        if (part.Fingerprint != _fingerprint.Value)
        {
            throw new InputException(
                $"{_folder}: this checkpoint is of other data or options. Repeat the interrupted command exactly, or leave out --resume."
            );
        }

        foreach (var entry in part.Entries)
        {
            _loaded[entry.Key] = entry.Value;
        }
    }

    internal sealed record Entry(string Key, byte[] Value);

    internal sealed record Part(string Fingerprint, IReadOnlyList<Entry> Entries);
}
