using Cica.Numerics;

namespace Cica.Methods.Multiview;

/// <summary>One start of iterated conditional modes: each node and subject in turn goes where the posterior is largest.</summary>
internal sealed class IcmSearch
{
    /// <summary>A move must beat staying by more than this.</summary>
    public const double LeastGain = 1e-9;

    public const int MaxSweeps = 500;

    private const int IdleSweeps = 10;
    private const double IdleGain = 1e-5;
    private const int ReseedingPasses = 10;
    private const int GridStep = 3;

    private readonly Correlations _data;
    private readonly Concentrations _alpha;
    private readonly IDraws _draws;
    private readonly List<View> _views;
    private WishartBlocks _scores;

    public IcmSearch(
        Correlations data,
        IEnumerable<ViewLayout> start,
        int degreesOfFreedom,
        Concentrations alpha,
        IDraws draws
    )
    {
        (_data, _alpha, _draws, _scores) = (data, alpha, draws, new WishartBlocks(degreesOfFreedom));
        _views = [.. start.Select(layout => new View(data, layout, _scores))];
    }

    public ViewLayout[] Layout => [.. _views.Select(view => view.Layout)];

    public int DegreesOfFreedom => _scores.DegreesOfFreedom;

    /// <summary>The least degrees of freedom on the grid.</summary>
    public static int Fewest(int nodes) => nodes + 5;

    /// <summary>Whether all nodes stay in the views that they start in.</summary>
    private bool KeepsViews { get; init; }

    /// <summary>A search from views and partitions that are drawn from their priors.</summary>
    public static IcmSearch FromPrior(Correlations data, int degreesOfFreedom, Concentrations alpha, IDraws draws) =>
        new(
            data,
            [
                .. Partitions
                    .Groups(draws.Partition(data.Nodes, alpha.View))
                    .Select(nodes => new ViewLayout([nodes], draws.Partition(data.Subjects, alpha.Subject))),
            ],
            degreesOfFreedom,
            alpha,
            draws
        );

    /// <summary>A search that holds all nodes in one view. Its node clusters and its partition are drawn from their priors.</summary>
    public static IcmSearch InOneView(Correlations data, int degreesOfFreedom, Concentrations alpha, IDraws draws)
    {
        int[][] nodeClusters = Partitions.Groups(draws.Partition(data.Nodes, alpha.Node));
        var view = new ViewLayout(nodeClusters, draws.Partition(data.Subjects, alpha.Subject));
        return new(data, [view], degreesOfFreedom, alpha, draws) { KeepsViews = true };
    }

    /// <summary>Sweeps until many in a row gain nothing, and gives the log posterior after each.</summary>
    /// <param name="most">The top of the grid of degrees of freedom.</param>
    /// <param name="reseed">Whether a sweep that follows an idle one tries each view's partition afresh.</param>
    public List<double> Run(int most, bool reseed)
    {
        var trace = new List<double>();
        for (int idle = 0; idle < IdleSweeps && trace.Count < MaxSweeps;)
        {
            if (!KeepsViews)
            {
                MoveBetweenViews();
            }

            if (reseed && idle > 0)
            {
                _views.ForEach(Reseed);
            }

            bool settled = trace.Count > 0 && _views.TrueForAll(view => view.IsSettled);
            MoveWithinViews();
            trace.Add(settled ? trace[^1] : ChooseDegreesOfFreedom(most));
            idle = trace.Count > 1 && trace[^1] - trace[^2] <= IdleGain ? idle + 1 : 0;
        }

        return trace;
    }

    /// <summary>Each node may join a node cluster of any view, or open a view with a partition drawn from the prior.</summary>
    public void MoveBetweenViews()
    {
        foreach (int node in _draws.Order(_data.Nodes))
        {
            Compute.ThrowIfCancelled();
            var home = _views.Find(view => view.NodeClusters.Exists(cluster => cluster.Nodes.Contains(node)))!;
            int[] drawn = _draws.Partition(_data.Subjects, _alpha.Subject);
            double staying =
                home.Nodes == 1 ? GainOfOwnView(home.Partition) : GainOfStaying(home, node) + ViewPrior(home.Nodes - 1);
            (View? View, NodeCluster? Cluster, double Gain) best = (null, null, double.NegativeInfinity);
            foreach (var view in _views)
            {
                if (
                    view.Nodes - (view == home ? 1 : 0) is > 0 and var others
                    && BestCluster(view, node) is var (cluster, gain)
                    && gain + ViewPrior(others) > best.Gain
                )
                {
                    best = (view, cluster, gain + ViewPrior(others));
                }
            }

            best = GainOfOwnView(drawn) is var alone && alone > best.Gain ? (null, null, alone) : best;
            if (best.Gain > staying + LeastGain)
            {
                if (best.View is null)
                {
                    _views.Add(best.View = new View(_data, new ViewLayout([], drawn), _scores));
                }

                Move(node, home, best.View, best.Cluster);
            }
        }
    }

    /// <summary>In each view that has not settled, moves the subjects and then the nodes between its clusters.</summary>
    public void MoveWithinViews()
    {
        foreach (var view in _views.FindAll(view => !view.IsSettled))
        {
            Compute.ThrowIfCancelled();
            view.IsSettled = true;
            if (MovesOf(view).Pass(view.Partition, _draws.Order(_data.Subjects)) is { } partition)
            {
                view.Partition = partition;
            }

            int[] nodes = [.. view.NodeClusters.SelectMany(cluster => cluster.Nodes).Order()];
            foreach (int node in _draws.Order(nodes.Length).Select(index => nodes[index]))
            {
                var (cluster, gain) = BestCluster(view, node);
                (cluster, gain) = GainOfOwnCluster(view) > gain ? (null, GainOfOwnCluster(view)) : (cluster, gain);
                if (gain > GainOfStaying(view, node) + LeastGain)
                {
                    Move(node, view, view, cluster);
                }
            }
        }
    }

    /// <returns>The log posterior at the best value of the grid.</returns>
    public double ChooseDegreesOfFreedom(int most)
    {
        var posterior = new Posterior(_data, Layout, _alpha);
        int fewest = Fewest(_data.Nodes);
        double[] values =
        [
            .. Enumerable
                .Range(0, ((most - fewest) / GridStep) + 1)
                .Select(step => posterior.At(fewest + (GridStep * step))),
        ];
        int best = Ranking.IndexOfGreatest(values);
        if (fewest + (GridStep * best) != DegreesOfFreedom)
        {
            _scores = new WishartBlocks(fewest + (GridStep * best));
            _views.ForEach(view => view.Scores = _scores);
        }

        return values[best];
    }

    private static NodeCluster ClusterOf(View view, int node) =>
        view.NodeClusters.Find(cluster => cluster.Nodes.Contains(node))!;

    /// <summary>Single moves rarely split two merged clusters, so the subjects are dealt into many and left to gather.</summary>
    private void Reseed(View view)
    {
        var moves = MovesOf(view);
        int clusters = Math.Min(_data.Subjects, (2 * (view.Partition.Max() + 1)) + 2);
        int[] dealt = Partitions.Canonical(_draws.Order(_data.Subjects).Select(place => place % clusters));
        for (
            int pass = 0;
            pass < ReseedingPasses && moves.Pass(dealt, _draws.Order(_data.Subjects)) is { } next;
            pass++
        )
        {
            dealt = next;
        }

        if (moves.Score(dealt) > moves.Score(view.Partition) + LeastGain)
        {
            view.Partition = dealt;
        }
    }

    private SubjectMoves MovesOf(View view) => new(_data, view.Layout.NodeClusters, _scores, _alpha.Subject);

    /// <summary>The best of a view's node clusters that the node is not in, if there is any.</summary>
    private static (NodeCluster? Cluster, double Gain) BestCluster(View view, int node)
    {
        (NodeCluster? Cluster, double Gain) best = (null, double.NegativeInfinity);
        foreach (var cluster in view.NodeClusters)
        {
            if (
                !cluster.Nodes.Contains(node)
                && cluster.GainOfAdding(node) + Math.Log(cluster.Nodes.Count) is var gain
                && gain > best.Gain
            )
            {
                best = (cluster, gain);
            }
        }

        return best;
    }

    private double GainOfOwnCluster(View view) => view.GainOfLoneNode + Math.Log(_alpha.Node);

    private double GainOfStaying(View view, int node) =>
        ClusterOf(view, node) is { Nodes.Count: > 1 } own
            ? own.GainOfKeeping(node) + Math.Log(own.Nodes.Count - 1)
            : GainOfOwnCluster(view);

    private double GainOfOwnView(int[] partition)
    {
        int[] sizes = Partitions.Sizes(partition);
        return sizes.Sum(_scores.LoneNode) + Math.Log(_alpha.View) + Posterior.Restaurant(sizes, _alpha.Subject);
    }

    /// <summary>The priors' share in joining a view of so many other nodes.</summary>
    private double ViewPrior(int nodes) => Math.Log(nodes / (nodes + _alpha.Node));

    private void Move(int node, View from, View to, NodeCluster? cluster)
    {
        ClusterOf(from, node).Remove(node);
        (cluster ?? to.Open()).Add(node);
        from.NodeClusters.RemoveAll(left => left.Nodes.Count == 0);
        _views.RemoveAll(view => view.NodeClusters.Count == 0);
        from.IsSettled = to.IsSettled = false;
    }
}
