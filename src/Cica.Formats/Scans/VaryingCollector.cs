using System.Collections;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cica.Numerics;

namespace Cica.Formats;

/// <summary>
/// Keeps those of the given columns that vary, in one pass and without holding the others: a column is stored from the
/// frame in which it first differs from the first.
/// </summary>
internal sealed class VaryingCollector<T>(string path, int[] columns)
    where T : unmanaged, INumber<T>
{
    private readonly List<T[]> _rows = [];
    private readonly List<int> _stored = [];
    private T[] _first = [];

    // The first frame, with NaN for the columns that need no more watching.
    private T[] _watched = [];

    public void Add(ReadOnlySpan<T> frame)
    {
        if (_rows.Count == 0)
        {
            (_first, _watched) = (frame.ToArray(), frame.ToArray());
        }

        FindChanges(frame);
        Limits.Count(path, _rows.Count + 1, _stored.Count);
        _rows.Add(GC.AllocateUninitializedArray<T>(_stored.Count));
        ColumnCollector<T>.Gather(frame, CollectionsMarshal.AsSpan(_stored), _rows[^1]);
    }

    /// <summary>The time-by-variables values, and which of the given columns they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (T[] Values, BitArray Held) Finish()
    {
        var (varies, held, kept) = (new bool[_first.Length], new BitArray(columns.Length), new int[_stored.Count]);
        _stored.ForEach(column => varies[column] = true);
        for (int i = 0, count = 0; i < columns.Length; i++)
        {
            if (varies[columns[i]])
            {
                (held[i], kept[count++]) = (true, columns[i]);
            }
        }

        var values = LargeArray.Uninitialized<T>(_rows.Count * kept.Length);
        int[] stored = [.. _stored];
        for (int time = 0; time < _rows.Count; time++)
        {
            var (row, frame) = (_rows[time], _first);
            for (int i = 0; i < row.Length; i++)
            {
                frame[stored[i]] = row[i];
            }

            ColumnCollector<T>.Gather(frame, kept, values.AsSpan(time * kept.Length));
            _rows[time] = [];
        }

        return (values, held);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindChanges(ReadOnlySpan<T> frame)
    {
        var watched = _watched;
        for (int start = 0; start < frame.Length; start += Vector<T>.Count)
        {
            int end = Math.Min(start + Vector<T>.Count, frame.Length);
            if (
                end - start == Vector<T>.Count
                && new Vector<T>(watched, start) is var before
                && Vector
                    .AndNot(Vector.Equals(before, before), Vector.Equals(before, new Vector<T>(frame[start..])))
                    .As<T, int>() == Vector<int>.Zero
            )
            {
                continue;
            }

            for (int i = start; i < end; i++)
            {
                if (!T.IsNaN(watched[i]) && frame[i] != watched[i])
                {
                    _stored.Add(i);
                    watched[i] = T.CreateTruncating(double.NaN);
                }
            }
        }
    }
}
