using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>What one cluster's component is to another cluster.</summary>
public enum ComponentStatus
{
    /// <summary>The other cluster holds it about as well as one half of a cluster holds it for the other half.</summary>
    Shared,

    /// <summary>The other cluster holds clearly less of it.</summary>
    Different,

    /// <summary>Halves of one cluster already disagree about it, so nothing can be said.</summary>
    Unreliable,
}

/// <summary>
/// One component of a cluster against another cluster's subspace, which no rotation changes. There is no p-value, since
/// the same data made the clusters.
/// </summary>
public sealed record ComponentDifference
{
    internal const double LeastReliability = 0.8;
    internal const double LeastShortfall = 0.05;

    /// <summary>The component, counted from 1.</summary>
    public required int Component { get; init; }

    /// <summary>Its partner in the other cluster, under the one-to-one <see cref="Matching"/>.</summary>
    public required int Partner { get; init; }

    /// <summary>The share of its sum of squares that comes back between halves of its own cluster.</summary>
    public required double Reliability { get; init; }

    /// <summary>The share of its sum of squares that lies in the other cluster's subspace.</summary>
    public required double Share { get; init; }

    /// <summary>That share, once the subspace is widened by the components that were named before it.</summary>
    public required double RemainingShare { get; init; }

    /// <summary>The verdict.</summary>
    public required ComponentStatus Status { get; init; }

    /// <summary>Holds each component of one cluster against another.</summary>
    /// <param name="clusters">Each cluster's networks.</param>
    /// <param name="reliability">The model's <see cref="SeparationResult.Reliability"/>.</param>
    /// <param name="cluster">The cluster whose components are judged, counted from 1.</param>
    /// <param name="other">The other cluster.</param>
    public static IReadOnlyList<ComponentDifference> Between(
        IReadOnlyList<Networks> clusters,
        Matrix reliability,
        int cluster,
        int other
    )
    {
        ArgumentNullException.ThrowIfNull(clusters);
        ArgumentNullException.ThrowIfNull(reliability);
        var maps = clusters[cluster - 1].Maps;
        double[] captured = clusters[cluster - 1].Captured;
        var otherMaps = clusters[other - 1].Maps;
        int[] partners = Matching.Of(maps, otherMaps, oneToOne: true).Components;
        double[] own = reliability.Row(cluster - 1).ToArray();
        double[] theirs = Array.ConvertAll(partners, partner => reliability[other - 1, partner - 1]);

        // The products of the components' parts outside the other subspace. Each component has length 1.
        var inside = Descriptive.Congruences(otherMaps, maps);
        var outside = Matrix.Identity(maps.Columns);
        Gemm.Add(-1.0, inside.T, inside.View, outside.View);
        double[] shares = inside.View.ColumnSumsOfSquares();
        double[] remaining = [.. shares];

        // The noisier cluster sets the yardstick, or a small cluster would differ from a large one in everything.
        double Shortfall(int k) => Math.Min(own[k], theirs[k]) - remaining[k];

        // ICA leaves a little of each network in the others, so one real difference would show in several components.
        // It is put down to the one in which it costs the most variance, and the rest are judged without it.
        List<int> undecided = [.. Enumerable.Range(0, maps.Columns)];
        bool Differs(int k) => own[k] >= LeastReliability && Shortfall(k) >= LeastShortfall;
        while (undecided.Exists(Differs))
        {
            int named = undecided.Where(Differs).MaxBy(k => Shortfall(k) * captured[k]);
            undecided.Remove(named);
            Eliminate(outside, named);
            foreach (int k in undecided)
            {
                remaining[k] = 1 - outside[k, k];
            }
        }

        ComponentStatus StatusOf(int k)
        {
            if (!undecided.Contains(k))
            {
                return ComponentStatus.Different;
            }

            bool isHeld = own[k] - remaining[k] < LeastShortfall || theirs[k] >= LeastReliability;
            return own[k] >= LeastReliability && isHeld ? ComponentStatus.Shared : ComponentStatus.Unreliable;
        }

        return
        [
            .. partners.Select(
                (partner, k) =>
                    new ComponentDifference
                    {
                        Component = k + 1,
                        Partner = partner,
                        Reliability = own[k],
                        Share = shares[k],
                        RemainingShare = remaining[k],
                        Status = StatusOf(k),
                    }
            ),
        ];
    }

    /// <summary>Where two clusters differ: the part of each of one cluster's maps that lies outside the other's subspace.</summary>
    /// <returns>Variables x components, on the scale of the maps.</returns>
    public static Matrix Outside(Matrix maps, Matrix otherMaps)
    {
        ArgumentNullException.ThrowIfNull(maps);
        ArgumentNullException.ThrowIfNull(otherMaps);
        var outside = maps.Clone();
        Gemm.Add(-1.0 / maps.Rows, otherMaps.View, Dense.Multiply(otherMaps.T, maps).View, outside.View);
        return outside;
    }

    /// <summary>Turns the products of some vectors into those of their parts that are orthogonal to one of them.</summary>
    private static void Eliminate(Matrix products, int vector)
    {
        double[] along = products.Column(vector);
        for (int k = 0; k < products.Rows; k++)
        {
            Level1.AddScaled(products.Row(k), -along[k] / along[vector], along);
        }
    }
}
