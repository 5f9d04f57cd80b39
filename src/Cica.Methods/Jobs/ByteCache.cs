using System.Diagnostics.CodeAnalysis;

namespace Cica.Methods;

/// <summary>A thread-safe cache that drops its least recently used entries to stay within a number of bytes.</summary>
internal sealed class ByteCache<TKey, TValue>(long capacity)
    where TKey : notnull
{
    /// <summary>What an entry's key, node and headers take, roughly.</summary>
    private const int Overhead = 512;

    private readonly Dictionary<TKey, LinkedListNode<Entry>> _entries = [];
    private readonly LinkedList<Entry> _byAge = [];
    private readonly Lock _lock = new();
    private long _bytes;

    public bool TryGet(TKey key, [MaybeNullWhen(false)] out TValue value)
    {
        lock (_lock)
        {
            if (!_entries.TryGetValue(key, out var node))
            {
                value = default;
                return false;
            }

            _byAge.Remove(node);
            _byAge.AddLast(node);
            value = node.Value.Value;
            return true;
        }
    }

    /// <summary>Adds or replaces an entry. The newest is kept even if it alone is too large.</summary>
    public void Put(TKey key, TValue value, long bytes)
    {
        lock (_lock)
        {
            Drop(key);
            _entries[key] = _byAge.AddLast(new Entry(key, value, bytes + Overhead));
            _bytes += bytes + Overhead;
            while (_bytes > capacity && _byAge.Count > 1)
            {
                Drop(_byAge.First!.Value.Key);
            }
        }
    }

    private void Drop(TKey key)
    {
        if (_entries.Remove(key, out var node))
        {
            _byAge.Remove(node);
            _bytes -= node.Value.Bytes;
        }
    }

    private sealed record Entry(TKey Key, TValue Value, long Bytes);
}
