namespace Cica.Methods.Clusterwise;

/// <summary>What the parts of a search cost on one route, in seconds of one core. The counts are those of real studies.</summary>
internal sealed class SearchCost(RouteCost route)
{
    /// <summary>The rounds of ALS in which a start meets new clusters.</summary>
    private const double AlsRounds = 3;

    private const double WavesInDescent = 6;
    private const double DescentsToSettle = 48 * SearchProgress.Restarts;

    /// <summary>The share of the pairs of a subject and a cluster that the finish solves exactly.</summary>
    private const double Doubtful = 0.15;

    /// <summary>A solve that starts from its neighbour's takes about half the steps.</summary>
    private const double WarmShare = 0.5;

    public double Als(ModelSize model) =>
        model.Clusters == 1
            ? route.Solve(model)
            : AlsRounds * model.Clusters * (route.Solve(model) + route.Losses(model));

    public double Descent(ModelSize model) =>
        model.Clusters == 1 ? 0 : WavesInDescent * model.Clusters * (route.Solve(model) + route.Worth(model));

    /// <summary>All that comes before the finish.</summary>
    public double Search(ModelSize model, int starts, SearchOptions options, SearchEffort effort)
    {
        if (model.Clusters == 1)
        {
            return Als(model);
        }

        if (!options.Refine)
        {
            return (starts + (double)options.Perturbations) * Als(model);
        }

        double children =
            effort == SearchEffort.Quick
                ? 0
                : DescentsToSettle + ((double)options.Perturbations * Generations.Children);
        return (starts * Als(model)) + ((ModelSearch.DescentsFrom(starts) + children) * Descent(model));
    }

    /// <summary>Settling the best partition, and solving its clusters for their networks.</summary>
    public double Finish(ModelSize model, SearchOptions options)
    {
        double networks = 2 * model.Clusters * route.Solve(model);
        if (model.Clusters == 1 || !options.Refine)
        {
            return networks;
        }

        double exactSolves = Doubtful * route.Shape.Subjects * model.Clusters;
        return Descent(model) + (exactSolves * WarmShare * route.Solve(model)) + networks;
    }
}
