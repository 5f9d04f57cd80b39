using Cica.Numerics;
using MathNet.Numerics;

namespace Cica.Methods.Multiview;

/// <summary>How readily the Chinese restaurant priors open a new group.</summary>
/// <param name="View">For the views of the nodes.</param>
/// <param name="Node">For the node clusters inside a view.</param>
/// <param name="Subject">For the clusters of subjects in a view.</param>
public sealed record Concentrations(double View = 1, double Node = 1, double Subject = 1);

/// <summary>One view: its clusters of nodes, and each subject's cluster, counted from 0 without gaps.</summary>
internal sealed record ViewLayout(int[][] NodeClusters, int[] Partition);

/// <summary>
/// The log posterior of one arrangement at any degrees of freedom, worked out from the inputs. Only the ridge depends
/// on them, so each block's eigenvalues serve for all.
/// </summary>
internal sealed class Posterior(Correlations data, IReadOnlyList<ViewLayout> views, Concentrations alpha)
{
    private readonly (int Subjects, double[] Eigenvalues)[] _blocks =
    [
        .. from view in views
        from members in Partitions.Groups(view.Partition)
        from nodes in view.NodeClusters
        select (members.Length, SymmetricEigen.Values(data.Sum(members, nodes))),
    ];

    public double ViewPrior { get; } =
        Restaurant([.. views.Select(view => view.NodeClusters.Sum(nodes => nodes.Length))], alpha.View);

    public double NodePrior { get; } =
        views.Sum(view => Restaurant([.. view.NodeClusters.Select(nodes => nodes.Length)], alpha.Node));

    public double SubjectPrior { get; } =
        views.Sum(view => Restaurant(Partitions.Sizes(view.Partition), alpha.Subject));

    /// <summary>The log probability of a partition with these sizes under the Chinese restaurant process.</summary>
    public static double Restaurant(int[] sizes, double concentration) =>
        sizes.Where(size => size > 0).Sum(size => Math.Log(concentration) + SpecialFunctions.FactorialLn(size - 1))
        + SpecialFunctions.GammaLn(concentration)
        - SpecialFunctions.GammaLn(concentration + sizes.Sum());

    public double At(int degreesOfFreedom) =>
        Constant(degreesOfFreedom) + Blocks(degreesOfFreedom) + ViewPrior + NodePrior + SubjectPrior;

    /// <summary>The part that no arrangement changes.</summary>
    public double Constant(int degreesOfFreedom) =>
        ((degreesOfFreedom - data.Nodes - 1) / 2.0 * data.LogDeterminants)
        - (
            data.Subjects
            * (
                (data.Nodes / 2.0 * degreesOfFreedom * Math.Log(2))
                + WishartBlocks.LogGamma(data.Nodes, degreesOfFreedom)
            )
        );

    public double Blocks(int degreesOfFreedom)
    {
        var scores = new WishartBlocks(degreesOfFreedom);
        return _blocks.Sum(block =>
            scores.Score(
                block.Eigenvalues.Length,
                block.Subjects,
                block.Eigenvalues.Sum(value => Math.Log(value + scores.Ridge))
            )
        );
    }
}
