using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>How well a fit has found the truth of a simulated study.</summary>
public sealed record Recovery
{
    /// <summary>Of the fitted partition with the true one: 1 if they are the same, and 0 by chance.</summary>
    public required double AdjustedRandIndex { get; init; }

    /// <summary>The mean absolute correlation of the true networks with their matches. One without a match counts as 0.</summary>
    public required double MapCorrelation { get; init; }

    /// <summary>Holds each cluster against the true cluster of most of its members, network by network.</summary>
    /// <param name="fit">The fitted model.</param>
    /// <param name="partition">Each subject's true cluster, counted from 1.</param>
    /// <param name="maps">Each true cluster's networks, variables x components.</param>
    /// <exception cref="InputException">The truth is not of the fit's subjects and variables.</exception>
    public static Recovery Of(ClusterwiseFit fit, int[] partition, IReadOnlyList<Matrix> maps)
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(partition);
        ArgumentNullException.ThrowIfNull(maps);
        int variables = fit.Networks[0].Maps.Rows;
        bool hasMaps = Array.TrueForAll(partition, cluster => cluster >= 1 && cluster <= maps.Count);
        if (partition.Length != fit.Partition.Length || !hasMaps || maps.Any(own => own.Rows != variables))
        {
            throw new InputException(
                $"The truth must give a cluster for each of the {fit.Partition.Length} subjects, and maps of {variables} variables for each cluster."
            );
        }

        var correlations = new List<double>();
        foreach (var (cluster, networks) in fit.Networks.Index())
        {
            int commonest = fit.Members(cluster).CountBy(subject => partition[subject]).MaxBy(count => count.Value).Key;
            var truth = maps[commonest - 1].Clone();
            truth.CenterColumns();
            var alike = Descriptive.Congruences(truth, networks.Maps);
            foreach (var (network, match) in Assignment.MostAlike(alike).Index())
            {
                correlations.Add(match < 0 ? 0 : Math.Abs(alike[network, match]));
            }
        }

        return new Recovery
        {
            AdjustedRandIndex = Partitions.AdjustedRandIndex(partition, fit.Partition),
            MapCorrelation = correlations.Average(),
        };
    }
}
