using System.Numerics;
using System.Runtime.CompilerServices;
using Cica.Numerics;

namespace Cica.Methods.Multiview;

/// <summary>
/// A cluster of nodes in a <see cref="View"/>, with the Cholesky factor of its block for each cluster of subjects. Trying a
/// node in or out costs the square of its size, not the cube.
/// </summary>
internal sealed class NodeCluster(View view)
{
    private readonly List<int> _nodes = [];
    private Vector<double>[][] _factors = [];
    private Vector<double>[] _logDeterminants = [];
    private double _score;

    public IReadOnlyList<int> Nodes => _nodes;

    /// <summary>What the blocks' scores gain if a node joins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double GainOfAdding(int node)
    {
        double score = view.Constant(_nodes.Count + 1);
        var row = view.Scratch.AsSpan(0, _nodes.Count + 1);
        for (int batch = 0; batch < _factors.Length; batch++)
        {
            Gather(batch, node, row);
            score -= view.Weigh(
                batch,
                _nodes.Count + 1,
                _logDeterminants[batch] + Vector.Log(LaneCholesky.Border(_factors[batch], row))
            );
        }

        return score - _score;
    }

    /// <summary>What they would gain if one of the nodes joined the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double GainOfKeeping(int node)
    {
        double without = view.Constant(_nodes.Count - 1);
        for (int batch = 0, at = _nodes.IndexOf(node); batch < _factors.Length; batch++)
        {
            var change = LaneCholesky.InverseDiagonal(_factors[batch], at, view.Scratch.AsSpan(0, _nodes.Count));
            without -= view.Weigh(batch, _nodes.Count - 1, _logDeterminants[batch] + Vector.Log(change));
        }

        return _score - without;
    }

    public void Add(params ReadOnlySpan<int> nodes)
    {
        _nodes.AddRange(nodes);
        Factor(_nodes.Count - nodes.Length);
    }

    public void Remove(int node)
    {
        int at = _nodes.IndexOf(node);
        _nodes.RemoveAt(at);
        Factor(at);
    }

    /// <summary>Makes the factors' rows anew from one on. Those before it do not depend on the later nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(int from)
    {
        int size = LaneCholesky.Size(_nodes.Count);
        Array.Resize(ref _factors, view.Batches);
        Array.Resize(ref _logDeterminants, view.Batches);
        _score = view.Constant(_nodes.Count);
        for (int batch = 0; batch < _factors.Length; batch++)
        {
            if (_factors[batch] is null || _factors[batch].Length < size)
            {
                Array.Resize(ref _factors[batch], size + (size / 2));
            }

            for (int i = from; i < _nodes.Count; i++)
            {
                Gather(batch, _nodes[i], _factors[batch].AsSpan(LaneCholesky.Size(i), i + 1));
            }

            _logDeterminants[batch] = LaneCholesky.Factor(_factors[batch], _nodes.Count, from);
            _score -= view.Weigh(batch, _nodes.Count, _logDeterminants[batch]);
        }
    }

    /// <summary>A node's sums with the first nodes, and then with itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Gather(int batch, int node, Span<Vector<double>> row)
    {
        var sums = view.Sums[batch];
        for (int i = 0; i < row.Length - 1; i++)
        {
            row[i] = sums[LaneCholesky.Index(node, _nodes[i])];
        }

        row[^1] = sums[LaneCholesky.Index(node, node)] + new Vector<double>(view.Scores.Ridge);
    }
}
