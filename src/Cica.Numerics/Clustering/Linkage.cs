namespace Cica;

/// <summary>How the distance between two groups follows from those between their items, as in R's hclust.</summary>
public enum Linkage
{
    /// <summary>Ward's update on the distances as they are (<c>ward.D</c>).</summary>
    WardD,

    /// <summary>Ward's update on the squared distances (<c>ward.D2</c>).</summary>
    WardD2,

    /// <summary>The farthest pair.</summary>
    Complete,

    /// <summary>The nearest pair.</summary>
#pragma warning disable CA1720 // The field's name for it.
    Single,
#pragma warning restore CA1720

    /// <summary>The mean over pairs (UPGMA).</summary>
    Average,

    /// <summary>The mean of the two merged groups' distances (WPGMA).</summary>
    McQuitty,

    /// <summary>The distance between unweighted centres (WPGMC).</summary>
    Median,

    /// <summary>The distance between centroids (UPGMC).</summary>
    Centroid,
}
