using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cica.Numerics;

namespace Cica.Methods.Multiview;

/// <summary>
/// A view while nodes are moved. It keeps the whole sum of matrices of each cluster of subjects, so a node move never
/// touches the inputs. The clusters lie in the lanes of vectors, a batch of them to each; a lane left over scores 0.
/// </summary>
internal sealed class View
{
    private readonly Correlations _data;
    private readonly double[] _constants;
    private int[] _sizes = [];

    public View(Correlations data, ViewLayout layout, WishartBlocks scores)
    {
        (_data, _constants, Scratch) = (data, new double[data.Nodes + 2], new Vector<double>[data.Nodes + 1]);
        (Scores, Partition) = (scores, layout.Partition);
        Array.ForEach(layout.NodeClusters, nodes => Open().Add(nodes));
    }

    public List<NodeCluster> NodeClusters { get; } = [];

    public int Nodes => NodeClusters.Sum(cluster => cluster.Nodes.Count);

    /// <summary>Whether the last moves inside it changed nothing, and nothing has changed since.</summary>
    public bool IsSettled { get; set; }

    /// <summary>Each subject's cluster, numbered by first member.</summary>
    public int[] Partition
    {
        get;
        set
        {
            field = value;
            Sum();
            Refresh();
        }
    }

    public WishartBlocks Scores
    {
        get;
        set
        {
            field = value;
            Refresh();
        }
    }

    /// <summary>For each batch, a packed matrix.</summary>
    public Vector<double>[][] Sums { get; private set; } = [];

    /// <summary>What the score gains from a node that is a node cluster of its own.</summary>
    public double GainOfLoneNode { get; private set; }

    public int Batches => Sums.Length;

    public Vector<double>[] Scratch { get; }

    public ViewLayout Layout => new([.. NodeClusters.Select(cluster => cluster.Nodes.ToArray())], Partition);

    public NodeCluster Open()
    {
        NodeClusters.Add(new NodeCluster(this));
        return NodeClusters[^1];
    }

    /// <summary>The sum of <see cref="WishartBlocks.Constant"/> over the clusters of subjects.</summary>
    public double Constant(int nodes) =>
        double.IsNaN(_constants[nodes]) ? _constants[nodes] = SumOfConstants(nodes) : _constants[nodes];

    /// <summary>What a batch's log determinants take from the score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Weigh(int batch, int nodes, Vector<double> logDeterminants)
    {
        double sum = 0;
        for (
            int lane = 0, first = batch * LaneCholesky.Lanes;
            lane < Math.Min(LaneCholesky.Lanes, _sizes.Length - first);
            lane++
        )
        {
            sum += (nodes + 3 + (_sizes[first + lane] * Scores.DegreesOfFreedom)) * logDeterminants[lane];
        }

        return sum / 2;
    }

    private double SumOfConstants(int nodes) => _sizes.Sum(subjects => Scores.Constant(nodes, subjects));

    private void Refresh()
    {
        Array.Fill(_constants, double.NaN);
        GainOfLoneNode = _sizes.Sum(Scores.LoneNode);
        NodeClusters.ForEach(cluster => cluster.Factor(0));
        IsSettled = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sum()
    {
        int lanes = LaneCholesky.Lanes;
        _sizes = Partitions.Sizes(Partition);
        var sum = new double[LaneCholesky.Size(_data.Nodes)];
        Sums =
        [
            .. Enumerable
                .Range(0, (_sizes.Length + lanes - 1) / lanes)
                .Select(batch => Sums.ElementAtOrDefault(batch) ?? new Vector<double>[sum.Length]),
        ];
        int[][] groups = Partitions.Groups(Partition);
        for (int cluster = 0; cluster < Batches * lanes; cluster++)
        {
            Array.Clear(sum);
            foreach (int subject in groups.ElementAtOrDefault(cluster) ?? [])
            {
                Level1.AddScaled(sum, 1, _data[subject]);
            }

            var interleaved = MemoryMarshal.Cast<Vector<double>, double>(Sums[cluster / lanes].AsSpan())[
                (cluster % lanes)..
            ];
            for (int at = 0; at < sum.Length; at++)
            {
                interleaved[at * lanes] = sum[at];
            }
        }
    }
}
