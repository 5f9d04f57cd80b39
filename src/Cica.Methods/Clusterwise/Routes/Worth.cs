using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>What some subjects (columns) are worth to some clusters (rows).</summary>
/// <param name="Worth">The estimates of <see cref="WorthEstimator"/>.</param>
/// <param name="Doubt">How far each may be from the exact value; infinite where it cannot be trusted at all.</param>
internal sealed record WorthTable(Matrix Worth, Matrix Doubt)
{
    public static WorthTable Empty(int clusters, int subjects) => new(new(clusters, subjects), new(clusters, subjects));

    public void CopyTo(WorthTable whole, int firstSubject)
    {
        Worth.View.CopyTo(whole.Worth.View.ColumnRange(firstSubject, Worth.Columns));
        Doubt.View.CopyTo(whole.Doubt.View.ColumnRange(firstSubject, Doubt.Columns));
    }
}

/// <summary>A symmetric matrix as the product Left' Right.</summary>
internal readonly record struct Moment<T>(MatrixView<T> Left, MatrixView<T> Right)
    where T : unmanaged;

/// <summary>
/// Estimates what subjects are worth to one cluster: how much more the cluster captures with a subject than without.
/// L_ir leaves the subspace where it is, and so favours a subject's own cluster. This lets the subspace move.
/// </summary>
/// <remarks>
/// The cluster has leading pairs (l, W), <see cref="Extra"/> more than its Q components, and next value l'. A subject
/// with covariance E is added (s = 1, an outsider) or taken away (s = -1, a member).
/// <code>
/// A = W'EW                K = W'EEW - AA, what leaks out of W
/// M = diag(l) + sA        h_k = (M_kk - l'/2) / 2        g_k = sqrt((sqrt(h_k^2 + K_kk) - h_k) / K_kk)
/// worth = s (the Q largest eigenvalues of M + diag(g) K diag(g), less l_1 to l_Q)
/// </code>
/// That is a Rayleigh-Ritz step, with a second-order term for the rest. Subjects are taken a vector's lanes at a time.
/// </remarks>
internal sealed class WorthEstimator
{
    public const int Extra = 6;

    /// <summary>The error is of third order, and so a share of the second-order part at most.</summary>
    private const double DoubtShare = 0.25;

    private readonly MemberSet _members;
    private readonly int _components;
    private readonly WorthTable _table;
    private readonly int _row;
    private readonly int _firstSubject;
    private readonly int[] _subjects;

    /// <summary>All values are kept as multiples of this, the largest eigenvalue.</summary>
    private readonly double _unit;
    private readonly double[] _values;
    private readonly double _next;

    private readonly Vector<double>[] _inside;
    private readonly Vector<double>[] _leak;
    private readonly double[] _signs = new double[Lanes];
    private readonly double[] _squaredNorms = new double[Lanes];
    private int _added;

    /// <summary>Fills one row of <paramref name="table"/>, whose columns are those of the slice, for the subjects who are asked.</summary>
    public WorthEstimator(Subspace cluster, WorthTable table, int row, Slice slice, MemberSet? asked)
    {
        _members = cluster.Members;
        _components = cluster.Components;
        _table = table;
        _row = row;
        _firstSubject = slice.First;
        _subjects = [.. slice.Subjects.Where(subject => asked?.Contains(subject) ?? true)];

        int width = Width(cluster);
        _unit = cluster.Values[0] > 0 ? cluster.Values[0] : 1;
        _values = Array.ConvertAll(cluster.Values[..width], value => value / _unit);
        _next = width < cluster.Values.Length ? cluster.Values[width] / _unit : 0;
        _inside = new Vector<double>[LaneCholesky.Size(width)];
        _leak = new Vector<double>[LaneCholesky.Size(width)];
    }

    private static int Lanes => Vector<double>.Count;

    /// <summary>The number of a cluster's directions that make up W.</summary>
    public static int Width(Subspace cluster) => Math.Min(cluster.Components + Extra, cluster.Values.Length);

    public bool IsNext(int subject) => _added < _subjects.Length && _subjects[_added] == subject;

    /// <summary>Takes the next subject. The table is complete once the last has been added.</summary>
    /// <param name="first">W'EW.</param>
    /// <param name="second">W'EEW.</param>
    /// <param name="squaredNorm">The sum of the squares of E's entries.</param>
    public void Add<T>(Moment<T> first, Moment<T> second, double squaredNorm)
        where T : unmanaged, INumberBase<T>
    {
        int width = _values.Length;
        using var buffer = new PooledMatrix<T>(2 * width, width);
        var inside = buffer.View.RowRange(0, width);
        var squared = buffer.View.RowRange(width, width);
        Gemm.Multiply(first.Left.T, first.Right, inside);
        Gemm.Multiply(second.Left.T, second.Right, squared);
        Add(inside, squared, squaredNorm);
    }

    /// <summary>The same, for moments that are multiplied out already. The second is overwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add<T>(MatrixView<T> inside, MatrixView<T> squared, double squaredNorm)
        where T : unmanaged, INumberBase<T>
    {
        var leak = squared;
        Gemm.Add(-T.One, inside, inside, leak);

        int lane = _added % Lanes;
        CopyToLane(inside, 1 / _unit, _inside, lane);
        CopyToLane(leak, 1 / _unit / _unit, _leak, lane);
        _signs[lane] = _members.Contains(_subjects[_added]) ? -1 : 1;
        _squaredNorms[lane] = squaredNorm / _unit / _unit;
        _added++;
        if (lane == Lanes - 1 || _added == _subjects.Length)
        {
            Estimate(subjects: lane + 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyToLane<T>(MatrixView<T> symmetric, double factor, Vector<double>[] packed, int lane)
        where T : unmanaged, INumberBase<T>
    {
        var entries = MemoryMarshal.Cast<Vector<double>, double>(packed.AsSpan());
        int at = lane;
        for (int i = 0; i < symmetric.Rows; i++)
        {
            foreach (var entry in symmetric.Row(i)[..(i + 1)])
            {
                entries[at] = factor * double.CreateTruncating(entry);
                at += Lanes;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Estimate(int subjects)
    {
        int width = _values.Length;
        var sign = new Vector<double>(_signs);
        using var temporaries = Temporaries.Open();
        var g = temporaries.Lanes(width);
        var small = temporaries.Lanes(_inside.Length);
        var trace = Vector<double>.Zero;
        var captured = Vector<double>.Zero;
        double before = 0;

        // K is a difference, and where next to nothing leaks it holds rounding error alone, which g must not magnify.
        var rounding = (new Vector<double>(_squaredNorms) * 1e-6) + new Vector<double>(1e-30);
        for (int k = 0; k < width; k++)
        {
            int first = LaneCholesky.Size(k);
            int kk = first + k;
            var l = new Vector<double>(_values[k]);
            var h = (l + (sign * _inside[kk]) - new Vector<double>(_next / 2)) / 2;
            g[k] = LeakWeight(h, Vector.MaxNative(_leak[kk], rounding));
            for (int j = 0; j <= k; j++)
            {
                small[first + j] = (sign * _inside[first + j]) + (g[k] * _leak[first + j] * g[j]);
            }

            small[kk] += l;
            trace += small[kk];
            if (k < _components)
            {
                captured += _inside[kk];
                before += _values[k];
            }
        }

        var after = trace - LaneEigenvalues.SumOfSmallest(small, width, width - _components);
        var worth = sign * (after - new Vector<double>(before));
        var doubt = DoubtShare * Vector.Abs(worth - captured);
        var unseen = LargestUnseen();
        for (int lane = 0; lane < subjects; lane++)
        {
            // An outsider's own directions, which W does not see, could displace the cluster's last components.
            bool displaces = sign[lane] > 0 && unseen[lane] + (_next / 2) > _values[_components - 1];
            int column = _subjects[_added - subjects + lane] - _firstSubject;
            _table.Worth[_row, column] = _unit * worth[lane];
            _table.Doubt[_row, column] = displaces ? double.PositiveInfinity : _unit * doubt[lane];
        }
    }

    /// <summary>g, in whichever form does not take one number from a nearly equal one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> LeakWeight(Vector<double> h, Vector<double> leaked)
    {
        var sum = Vector.SquareRoot((h * h) + leaked) + Vector.Abs(h);
        var positive = Vector.GreaterThan(h, Vector<double>.Zero);
        return Vector.SquareRoot(Vector.ConditionalSelect(positive, Vector<double>.One / sum, sum / leaked));
    }

    /// <summary>The norm of the part of E that lies wholly outside W, which no eigenvalue of that part exceeds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> LargestUnseen()
    {
        var outside = new Vector<double>(_squaredNorms);
        for (int k = 0; k < _values.Length; k++)
        {
            int kk = LaneCholesky.Size(k) + k;
            outside -= (_inside[kk] * _inside[kk]) + (2 * _leak[kk]);
            for (int at = kk - k; at < kk; at++)
            {
                outside -= 2 * _inside[at] * _inside[at];
            }
        }

        return Vector.SquareRoot(Vector.MaxNative(outside, Vector<double>.Zero));
    }
}
