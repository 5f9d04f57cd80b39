namespace Cica.Methods.Multiview;

/// <summary>Where one start ended. Views are numbered from 1 by their first node, and clusters by their first member.</summary>
/// <param name="LogPosterior">Without the constant prior of the degrees of freedom.</param>
/// <param name="DegreesOfFreedom">Of the Wishart distributions.</param>
/// <param name="Views">The view of each node.</param>
/// <param name="NodeClusters">The cluster of each node within its view.</param>
/// <param name="Partitions">For each view, the cluster of each subject.</param>
/// <param name="Sweeps">How many the search took.</param>
public sealed record MultiviewModel(
    double LogPosterior,
    int DegreesOfFreedom,
    int[] Views,
    int[] NodeClusters,
    IReadOnlyList<int[]> Partitions,
    int Sweeps
)
{
    /// <summary>The nodes of a view, counted from 0, in the order of their clusters.</summary>
    /// <param name="view">Counted from 1.</param>
    public int[] NodesOf(int view) => [.. Numerics.Partitions.Members(Views, view).OrderBy(node => NodeClusters[node])];

    internal static MultiviewModel From(
        IReadOnlyList<ViewLayout> layout,
        double logPosterior,
        int degreesOfFreedom,
        int sweeps
    )
    {
        ViewLayout[] ordered = [.. layout.OrderBy(view => view.NodeClusters.Min(nodes => nodes.Min()))];
        var places = (
            from view in ordered.Index()
            from cluster in view.Item.NodeClusters.OrderBy(nodes => nodes.Min()).Index()
            from node in cluster.Item
            orderby node
            select (View: view.Index + 1, Cluster: cluster.Index + 1)
        ).ToArray();
        return new(
            logPosterior,
            degreesOfFreedom,
            [.. places.Select(place => place.View)],
            [.. places.Select(place => place.Cluster)],
            [.. ordered.Select(view => Numerics.Partitions.FromOne(view.Partition))],
            sweeps
        );
    }
}
