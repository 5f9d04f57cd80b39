using System.Collections.Concurrent;
using Cica.Methods;
using MessagePack;

namespace Cica.Grains;

/// <summary>
/// The finished work of a job, by key. Each flush adds a file that is written whole or not at all, so a crash loses
/// only the last moments, and two coordinators of one job cannot spoil each other's files. Work that cannot be read is
/// simply done again.
/// </summary>
/// <remarks>The job recalls and remembers, while one other thread at a time flushes.</remarks>
internal sealed class Checkpoint
{
    public static readonly StoredFormat Format = new("cica-checkpoint", 1, "Run the job again from its start.");

    /// <summary>Small files are merged when there are this many in a row.</summary>
    public const int PartsToMerge = 32;

    private const long SmallPartBytes = 8 << 20;
    private const string OriginFile = "origin.cica";

    private readonly string? _folder;
    private readonly Lazy<CheckpointOrigin> _origin;
    private readonly Lazy<string> _fingerprint;
    private readonly Disk _disk;
    private readonly Dictionary<string, byte[]> _loaded = [];
    private readonly ConcurrentQueue<(string Key, object? Value, Type Type)> _remembered = new();
    private readonly Dictionary<string, byte[]> _unsaved = [];
    private readonly Dictionary<string, uint> _savedChecksums = [];
    private readonly List<string> _smallParts = [];
    private DateTimeOffset _lastSaved;
    private bool _hasOrigin;

    /// <param name="folder">Where it is kept, or null to keep nothing. Only work of <paramref name="origin"/> is read.</param>
    /// <param name="origin">Not asked for until there is something to read or write.</param>
    /// <param name="disk">The disk.</param>
    public Checkpoint(string? folder, Lazy<CheckpointOrigin> origin, Disk disk)
    {
        _folder = folder;
        _origin = origin;
        _fingerprint = new(() => origin.Value.Fingerprint());
        _disk = disk;
        if (Directory.Exists(folder))
        {
            Load(folder);
        }
    }

    /// <summary>How many entries have been handed back.</summary>
    public int Recalled { get; private set; }

    /// <summary>Whether its folder holds work of its origin.</summary>
    public bool HasWork => _savedChecksums.Count > 0;

    /// <summary>Whether a checkpoint writes files with such a name, whole or as drafts.</summary>
    public static bool IsOwnFile(string name) =>
        name.Contains(OriginFile, StringComparison.Ordinal) || name.Contains(".msgpack", StringComparison.Ordinal);

    /// <summary>Whether a folder is known to hold the work of another origin.</summary>
    public static bool IsOfOther(string folder, CheckpointOrigin origin) =>
        new Disk().TryLoad<CheckpointOrigin>(Format, Path.Combine(folder, OriginFile)) is { } stored
        && stored.Fingerprint() != origin.Fingerprint();

    public bool TryRecall<T>(string key, out T value)
    {
        value = default!;
        if (!_loaded.Remove(key, out byte[]? bytes))
        {
            return false;
        }

        try
        {
            value = (T)Packing.FromBytes(bytes, typeof(T))!;
        }
        catch (MessagePackSerializationException)
        {
            // Another version kept something else under this key.
            return false;
        }

        Recalled++;
        return true;
    }

    public void Remember<T>(string key, T value)
    {
        if (_folder is not null)
        {
            _remembered.Enqueue((key, value, typeof(T)));
        }
    }

    /// <summary>Saves what is new. If that fails, the next flush tries it again.</summary>
    /// <returns>Whether anything was new.</returns>
    public bool Flush()
    {
        while (_remembered.TryDequeue(out var item))
        {
            byte[] bytes = Packing.ToBytes(item.Value, item.Type);
            _unsaved[item.Key] = bytes;
            if (_savedChecksums.TryGetValue(item.Key, out uint saved) && saved == Crc32C.Of(bytes))
            {
                _unsaved.Remove(item.Key);
            }
        }

        if (_folder is null || _unsaved.Count == 0)
        {
            return false;
        }

        if (!_hasOrigin)
        {
            _disk.Save(Format, Path.Combine(Disk.CreateFolder(_folder), OriginFile), _origin.Value);
            _hasOrigin = true;
        }

        SavePart(_folder, _unsaved);
        _unsaved.Clear();
        if (_smallParts.Count >= PartsToMerge)
        {
            MergeSmallParts(_folder);
        }

        return true;
    }

    private void Load(string folder)
    {
        // Read and packed again by this version, an origin has the options that were added since, at their defaults.
        var stored = TryLoad<CheckpointOrigin>(Path.Combine(folder, OriginFile));
        _hasOrigin = stored?.Fingerprint() == _fingerprint.Value;
        if (stored is not null && !_hasOrigin)
        {
            return;
        }

        foreach (string path in Directory.GetFiles(folder, "*.msgpack").Order(StringComparer.Ordinal))
        {
            if (TryLoad<Part>(path) is not { } part)
            {
                continue;
            }

            // If the origin's file is damaged, only a part itself can say whose work it is.
            if (part.Origin == _fingerprint.Value || (_hasOrigin && part.Version != Product.Version))
            {
                Count(path, part);
                foreach (var entry in part.Entries)
                {
                    _loaded[entry.Key] = entry.Value;
                }
            }
        }
    }

    private void SavePart(string folder, Dictionary<string, byte[]> entries)
    {
        // The names sort by time, so that of two entries with one key the later is read last.
        var now = DateTimeOffset.UtcNow;
        _lastSaved = now > _lastSaved.AddMilliseconds(1) ? now : _lastSaved.AddMilliseconds(1);
        string path = Path.Combine(folder, $"{Guid.CreateVersion7(_lastSaved):N}.msgpack");
        var part = new Part([.. entries.Select(entry => new Entry(entry.Key, entry.Value))])
        {
            Origin = _fingerprint.Value,
            Version = Product.Version,
        };
        _disk.Save(Format, path, part);
        Count(path, part);
    }

    private void Count(string path, Part part)
    {
        foreach (var entry in part.Entries)
        {
            _savedChecksums[entry.Key] = Crc32C.Of(entry.Value);
        }

        _smallParts.Add(path);
        if (part.Entries.Sum(entry => (long)entry.Value.Length) > SmallPartBytes)
        {
            _smallParts.Clear();
        }
    }

    private void MergeSmallParts(string folder)
    {
        string[] paths = [.. _smallParts];
        var entries = new Dictionary<string, byte[]>();
        foreach (var entry in paths.SelectMany(path => _disk.TryLoad<Part>(Format, path)?.Entries ?? []))
        {
            entries[entry.Key] = entry.Value;
        }

        SavePart(folder, entries);
        _smallParts.RemoveAll(paths.Contains);
        Array.ForEach(paths, File.Delete);
    }

    private T? TryLoad<T>(string path)
        where T : class
    {
        try
        {
            return _disk.TryLoad<T>(Format, path);
        }
        catch (Exception exception) when (Disk.IsFault(exception))
        {
            return null;
        }
    }

    internal sealed record Entry(string Key, byte[] Value);

    internal sealed record Part(IReadOnlyList<Entry> Entries)
    {
        /// <summary>The fingerprint of its origin. The first release wrote none.</summary>
        public string? Origin { get; init; }

        /// <summary>The version of cica that made the fingerprint.</summary>
        public string? Version { get; init; }
    }
}
