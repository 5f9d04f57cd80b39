using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Cica.Numerics;

namespace Cica.Methods.States;

/// <summary>
/// Atomise and agglomerate hierarchical clustering (AAHC) and its topographic form (TAAHC): the worst cluster is broken
/// up and its rows join those that they resemble most, again and again. Its memory is linear in the rows.
/// </summary>
internal sealed class Atomization
{
    /// <summary>After global signal removal all single rows score alike, and rounding must not choose between them.</summary>
    private const double Tie = 1e-10;

    private readonly Matrix _rows;
    private readonly Matrix _units;
    private readonly StateMethod _method;
    private readonly double[] _weights;
    private readonly double[] _scores;
    private readonly List<int>?[] _members;
    private readonly Matrix _sums;

    // A cluster's id is its place in the ordered list that breaks ties.
    private readonly PointSet _centroids;

    public Atomization(Matrix rows, StateMethod method)
    {
        (_rows, _method, _units) = (rows, method, rows.Clone());
        for (int row = 0; row < rows.Rows; row++)
        {
            Normalize(_units.Row(row));
        }

        _weights = method == StateMethod.Aahc ? ScanStates.VarianceShares(rows) : [];
        (_scores, _members, _sums) = (
            new double[rows.Rows],
            new List<int>?[rows.Rows],
            new Matrix(rows.Rows, rows.Columns)
        );
        _centroids = new PointSet(_units);
        int[] order =
            method == StateMethod.TaahcAuthors && rows.Rows > 1
                ? [.. ClosestPair().Union(Enumerable.Range(0, rows.Rows))]
                : [.. Enumerable.Range(0, rows.Rows)];
        foreach (var (cluster, row) in order.Index())
        {
            Join(cluster, row);
            Update(cluster);
        }
    }

    /// <summary>Goes on until so many clusters are left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Clustered Reduce(int clusters)
    {
        while (_centroids.Count > clusters)
        {
            // The authors' rule puts the closest pair at the head of the list, and begins by joining it.
            bool pairing = _method == StateMethod.TaahcAuthors && _centroids.Count == _rows.Rows;
            int worst = pairing ? 1 : Worst();
            var orphans = _members[worst]!;
            _centroids.Remove(worst);
            _members[worst] = null;
            int[] homes = pairing ? [0] : [.. orphans.Select(MostAlike)];
            foreach (var (row, home) in orphans.Zip(homes))
            {
                Join(home, row);
            }

            foreach (int home in homes.Distinct())
            {
                Update(home);
            }
        }

        var labels = new int[_rows.Rows];
        foreach (var (label, members) in _members.OfType<List<int>>().Index())
        {
            members.ForEach(row => labels[row] = label);
        }

        return Clustered.ByMeans(_rows, labels, clusters);
    }

    private static void Normalize(Span<double> values) =>
        TensorPrimitives.Divide(
            values,
            Math.Sqrt(Level1.Dot(values, values)) is > 0 and var length ? length : 1,
            values
        );

    private int[] ClosestPair()
    {
        var (first, second, most) = (0, 1, double.NegativeInfinity);
        for (int row = 1; row < _rows.Rows; row++)
        {
            var alike = _centroids.Dots(_units.Row(row))[..row];
            int other = TensorPrimitives.IndexOfMax(alike);
            (first, second, most) = alike[other] > most ? (other, row, alike[other]) : (first, second, most);
        }

        return [first, second];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Worst()
    {
        double least = double.PositiveInfinity;
        foreach (int cluster in _centroids.Ids)
        {
            least = _scores[cluster] < least ? _scores[cluster] : least;
        }

        int worst = 0;
        while (_members[worst] is null || _scores[worst] > least + (Tie * Math.Abs(least)))
        {
            worst++;
        }

        return worst;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int MostAlike(int row)
    {
        var alike = _centroids.Dots(_units.Row(row));
        var (best, most) = (int.MaxValue, double.NegativeInfinity);
        for (int place = 0; place < alike.Length; place++)
        {
            if (alike[place] >= most && (alike[place] > most || _centroids.Ids[place] < best))
            {
                (best, most) = (_centroids.Ids[place], alike[place]);
            }
        }

        return best;
    }

    private void Join(int cluster, int row)
    {
        (_members[cluster] ??= []).Add(row);
        Level1.AddScaled(_sums.Row(cluster), 1, _rows.Row(row));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Update(int cluster)
    {
        double[] centroid = _sums.Row(cluster).ToArray();
        Normalize(centroid);
        _centroids.Set(cluster, centroid);
        double score = 0;
        foreach (int row in _members[cluster]!)
        {
            double cosine = Level1.Dot(centroid, _units.Row(row));
            score += _method == StateMethod.Aahc ? cosine * cosine * _weights[row] : cosine;
        }

        _scores[cluster] = _method == StateMethod.TaahcAuthors ? score / _members[cluster]!.Count : score;
    }
}
