using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Numerics;

/// <summary>
/// Points that are all compared with one other at a time. They lie side by side in the lanes of vectors, so this is as
/// quick in 8 dimensions as in 800, and equal points give exactly equal answers.
/// </summary>
internal sealed class PointSet
{
    private const int Vectors = 4;

    private readonly int _dimensions;
    private readonly double[] _values;
    private readonly double[] _answers;
    private readonly int[] _ids;
    private readonly int[] _places;

    /// <param name="points">A row for each. Its id is that row's index.</param>
    public PointSet(Matrix points)
    {
        (Count, _dimensions) = (points.Rows, points.Columns);
        _answers = new double[(Count + Tile - 1) / Tile * Tile];
        _values = new double[_answers.Length * _dimensions];
        (_ids, _places) = ([.. Enumerable.Range(0, Count)], [.. Enumerable.Range(0, Count)]);
        for (int id = 0; id < Count; id++)
        {
            Set(id, points.Row(id));
        }
    }

    private interface ITerm
    {
        static abstract Vector<double> Add(Vector<double> sum, Vector<double> x, Vector<double> y);
    }

    public int Count { get; private set; }

    /// <summary>The points that are left, in the order of all answers. Until one is removed, that is the order of the rows.</summary>
    public ReadOnlySpan<int> Ids => _ids.AsSpan(0, Count);

    private static int Tile => Vectors * Vector<double>.Count;

    public void Set(int id, ReadOnlySpan<double> point)
    {
        for (int d = 0, at = Start(_places[id]); d < _dimensions; d++, at += Tile)
        {
            _values[at] = point[d];
        }
    }

    /// <summary>The last point takes its place.</summary>
    public void Remove(int id)
    {
        int place = _places[id],
            last = _ids[--Count];
        for (int d = 0; d < _dimensions; d++)
        {
            _values[Start(place) + (d * Tile)] = _values[Start(Count) + (d * Tile)];
        }

        (_ids[place], _places[last]) = (last, place);
    }

    /// <summary>The answers stay valid until the next question.</summary>
    public ReadOnlySpan<double> SquaredDistances(ReadOnlySpan<double> point) => Compare<SquaredDifference>(point);

    /// <inheritdoc cref="SquaredDistances"/>
    public ReadOnlySpan<double> Dots(ReadOnlySpan<double> point) => Compare<Product>(point);

    private int Start(int place) => (place / Tile * Tile * _dimensions) + (place % Tile);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<double> Compare<T>(ReadOnlySpan<double> point)
        where T : struct, ITerm
    {
        Compute.ThrowIfCancelled();
        var values = MemoryMarshal.Cast<double, Vector<double>>(_values.AsSpan());
        var answers = MemoryMarshal.Cast<double, Vector<double>>(_answers.AsSpan());
        for (int first = 0, at = 0; first * Vector<double>.Count < Count; first += Vectors)
        {
            Vector<double> s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            foreach (double coordinate in point[.._dimensions])
            {
                var tile = values.Slice(at, Vectors);
                var x = new Vector<double>(coordinate);
                (s0, s1, s2, s3) = (
                    T.Add(s0, tile[0], x),
                    T.Add(s1, tile[1], x),
                    T.Add(s2, tile[2], x),
                    T.Add(s3, tile[3], x)
                );
                at += Vectors;
            }

            (answers[first], answers[first + 1], answers[first + 2], answers[first + 3]) = (s0, s1, s2, s3);
        }

        return _answers.AsSpan(0, Count);
    }

    private readonly struct SquaredDifference : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> Add(Vector<double> sum, Vector<double> x, Vector<double> y) =>
            Vector.MultiplyAddEstimate(x - y, x - y, sum);
    }

    private readonly struct Product : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> Add(Vector<double> sum, Vector<double> x, Vector<double> y) =>
            Vector.MultiplyAddEstimate(x, y, sum);
    }
}
