using Cica.Numerics;

namespace Cica.Methods.Multiview;

/// <summary>What the log posterior gains when one more subject joins a cluster of one fitted view, or opens a new one.</summary>
internal sealed class ViewScorer
{
    private readonly WishartBlocks _blocks;
    private readonly double _concentration;
    private readonly int[] _nodes;
    private readonly int[] _sizes;

    /// <summary>The node clusters, as places among the view's nodes.</summary>
    private readonly int[][] _nodeClusters;

    /// <summary>Each cluster's sum of its members' matrices, on the view's nodes.</summary>
    private readonly Matrix[] _sums;

    /// <summary>Each cluster's blocks as they were fitted.</summary>
    private readonly double[] _fitted;

    /// <param name="model">The fit.</param>
    /// <param name="view">Counted from 1.</param>
    /// <param name="means">Each cluster's mean matrix, on the nodes that <see cref="MultiviewModel.NodesOf"/> gives.</param>
    /// <param name="concentration">That of the prior on the clusters of subjects.</param>
    public ViewScorer(MultiviewModel model, int view, IReadOnlyList<Matrix> means, double concentration)
    {
        _blocks = new WishartBlocks(model.DegreesOfFreedom);
        _concentration = concentration;
        _nodes = model.NodesOf(view);
        _sizes = Partitions.Sizes(model.Partitions[view - 1])[1..];
        _nodeClusters = Partitions.Groups([.. _nodes.Select(node => model.NodeClusters[node])]);
        _sums = [.. means.Select(mean => mean.Clone())];
        foreach (var (sum, size) in _sums.Zip(_sizes))
        {
            sum.Scale(size);
        }

        _fitted = [.. _sums.Zip(_sizes, Blocks)];
    }

    /// <summary>A score for each cluster, and last that of a new one.</summary>
    /// <param name="subject">The subject's matrix on all nodes, preprocessed as the fit's were.</param>
    /// <param name="home">The cluster that it is in already, counted from 0, if it is one of the fit's own.</param>
    public double[] Scores(Matrix subject, int? home)
    {
        var own = subject.SelectRows(_nodes).SelectColumns(_nodes);
        double alone = Math.Log(_concentration) + Blocks(own, 1);
        double[] scores = [.. _sums.Select((_, cluster) => Joining(cluster, own)), alone];
        if (home is not { } cluster)
        {
            return scores;
        }

        if (_sizes[cluster] > 1)
        {
            scores[cluster] = Staying(cluster, own);
        }
        else
        {
            // Its own cluster is the new one.
            scores[cluster] = alone;
            scores[^1] = double.NegativeInfinity;
        }

        return scores;
    }

    private double Joining(int cluster, Matrix own) =>
        Math.Log(_sizes[cluster]) + Blocks(Dense.Sum([_sums[cluster], own]), _sizes[cluster] + 1) - _fitted[cluster];

    private double Staying(int cluster, Matrix own)
    {
        var others = _sums[cluster].Clone();
        Level1.AddScaled(others.Values, -1, own.Values);
        return Math.Log(_sizes[cluster] - 1) + _fitted[cluster] - Blocks(others, _sizes[cluster] - 1);
    }

    private double Blocks(Matrix sum, int subjects)
    {
        double total = 0;
        foreach (int[] places in _nodeClusters)
        {
            var block = Matrix.Create(places.Length, places.Length, (i, j) =>
                sum[places[i], places[j]] + (i == j ? _blocks.Ridge : 0)
            );
            if (Cholesky.Of(block) is not { } factor)
            {
                throw new InputException("The fit's mean matrices do not suit these subjects. Fit the views again.");
            }

            total += _blocks.Score(places.Length, subjects, factor.LogDeterminant);
        }

        return total;
    }
}
