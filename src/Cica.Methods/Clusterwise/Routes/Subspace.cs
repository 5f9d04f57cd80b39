using Cica.Numerics;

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

    /// <summary>How much more the exact pairs might capture, if the solve used its <see cref="ClusterQuery.Leeway"/>.</summary>
    public double Shortfall { get; init; }

    public static Subspace Of(ClusterQuery query, Eigenpairs pairs, double shortfall = 0) =>
        new(query.Members, query.Components, pairs.Values, pairs.Vectors) { Shortfall = shortfall };

    /// <summary>The members' sum of squares that lies in the first <paramref name="components"/> directions.</summary>
    public double Captured(int components) => Values.Take(components).Sum();

    /// <summary>What the one subject is worth by which <paramref name="other"/> differs from this cluster.</summary>
    public SolvedWorth WorthOfChange(Subspace other)
    {
        int sign = other.Members.Count - Members.Count;
        return new SolvedWorth(sign * (other.Captured(Components) - Captured(Components)), other.Shortfall);
    }
}

/// <summary>A subject who joins a cluster, or leaves it if a member.</summary>
/// <param name="Subject">The subject.</param>
/// <param name="Leeway">By how much its worth may be wrong.</param>
internal sealed record Change(int Subject, double Leeway = 0);

/// <summary>What a subject is worth to a cluster, and how far that may be from the exact value.</summary>
internal sealed record SolvedWorth(double Worth, double Doubt);

/// <summary>A cluster in a model of some size.</summary>
/// <param name="Members">The cluster.</param>
/// <param name="Components">The model's number of components.</param>
/// <param name="Parent">A cluster like it that was solved lately, from which to start.</param>
internal sealed record ClusterQuery(MemberSet Members, int Components, MemberSet? Parent = null)
{
    /// <summary>A solve may stop once it captures all but this much. Such a solve is never kept.</summary>
    public double Leeway { get; init; }

    /// <summary>The clusters of a partition.</summary>
    public static ClusterQuery[] Of(int[] partition, ModelSize model) =>
        [.. MemberSet.Of(partition, model.Clusters).Select(members => new ClusterQuery(members, model.Components))];

    public ClusterQuery After(Change change) =>
        this with
        {
            Members = Members.Toggle(change.Subject),
            Leeway = change.Leeway,
        };

    public ClusterQuery WithoutParent() => Parent is null ? this : this with { Parent = null };
}
