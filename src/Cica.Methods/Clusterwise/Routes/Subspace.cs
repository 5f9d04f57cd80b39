namespace Cica.Methods.Clusterwise;

/// <summary>The leading eigenpairs of a cluster, in the coordinates of its route.</summary>
/// <param name="Members">The cluster.</param>
/// <param name="Components">How many pairs have converged. It serves any model with at most this many components.</param>
/// <param name="Values">Eigenvalues, largest first; a few more than have converged.</param>
/// <param name="Vectors">A column for each: over the members' time points on the Gram route, else over the variables.</param>
internal sealed record Subspace(MemberSet Members, int Components, double[] Values, Matrix Vectors)
{
    /// <summary>With the copy that a route makes in its own precision.</summary>
    public long Bytes => 2L * sizeof(double) * Vectors.Values.Length;

    /// <summary>That copy, made on first use by whichever silo needs it.</summary>
    internal Array? Weights { get; set; }

    /// <summary>The members' sum of squares that lies in the first <paramref name="components"/> directions.</summary>
    public double Captured(int components) => Values.Take(components).Sum();

    /// <summary>What the one subject is worth by which <paramref name="other"/> differs from this cluster.</summary>
    public double WorthOfChange(Subspace other) =>
        (other.Members.Count - Members.Count) * (other.Captured(Components) - Captured(Components));
}

/// <summary>A cluster in a model of some size.</summary>
/// <param name="Members">The cluster.</param>
/// <param name="Components">The model's number of components.</param>
/// <param name="Parent">A cluster like it that was solved lately, from which to start.</param>
internal sealed record ClusterQuery(MemberSet Members, int Components, MemberSet? Parent = null)
{
    /// <summary>The subjects whose worths are wanted, or null for all. The others' may be left out.</summary>
    public MemberSet? Asked { get; init; }

    /// <summary>The clusters of a partition.</summary>
    public static ClusterQuery[] Of(int[] partition, ModelSize model) =>
        [.. MemberSet.Of(partition, model.Clusters).Select(members => new ClusterQuery(members, model.Components))];

    public ClusterQuery WithoutParent() => Parent is null ? this : this with { Parent = null };
}
