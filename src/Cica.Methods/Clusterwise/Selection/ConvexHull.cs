namespace Cica.Methods.Clusterwise;

/// <summary>A model on the lower convex hull of loss against complexity.</summary>
/// <param name="Size">The model.</param>
/// <param name="Complexity">Its complexity.</param>
/// <param name="Loss">Its loss.</param>
/// <param name="Ratio">The hull's slope before it over the slope after it; NaN at the two ends.</param>
public sealed record HullPoint(ModelSize Size, double Complexity, double Loss, double Ratio);

/// <summary>CHull (Ceulemans and Kiers 2006): the sharpest corner of the lower convex hull. Any set of models will do.</summary>
/// <param name="Selected">The model at that corner.</param>
/// <param name="Hull">The hull, by rising complexity.</param>
public sealed record ConvexHull(ModelSize Selected, IReadOnlyList<HullPoint> Hull)
{
    /// <summary>Why the choice may mislead.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Applies CHull, counting a model's free parameters: Q (R (V - Q) + all time points).</summary>
    /// <exception cref="InputException">The hull has no inner point.</exception>
    public static ConvexHull Apply(IReadOnlyList<ModelLoss> losses, int variables, long timePoints) =>
        Apply(losses, size => InformationCriteria.FreeParameters(size, variables, timePoints));

    /// <summary>Applies CHull where the study's size is not known, counting a model's complexity as Q + R.</summary>
    /// <exception cref="InputException">The hull has no inner point.</exception>
    public static ConvexHull Apply(IReadOnlyList<ModelLoss> losses) =>
        Apply(losses, size => (double)size.Components + size.Clusters);

    internal static ConvexHull Apply(IReadOnlyList<ModelLoss> losses, Func<ModelSize, double> complexity)
    {
        var points = losses
            .Select(model => new HullPoint(model.Size, complexity(model.Size), model.Loss, double.NaN))
            .OrderBy(point => point.Complexity)
            .ThenBy(point => point.Loss);
        var hull = LowerHull(points);
        if (hull.Count < 3)
        {
            throw new InputException(
                $"CHull cannot choose an end of the hull, and these models give a hull of {Phrase.Count(hull.Count, "point")}. Fit a wider range."
            );
        }

        for (int k = 1; k < hull.Count - 1; k++)
        {
            hull[k] = hull[k] with { Ratio = Slope(hull[k - 1], hull[k]) / Slope(hull[k], hull[k + 1]) };
        }

        var selected = hull[1..^1].MaxBy(point => point.Ratio)!.Size;
        return new ConvexHull(selected, hull) { Warnings = [.. Doubts(selected, losses)] };
    }

    private static double Slope(HullPoint from, HullPoint to) =>
        (from.Loss - to.Loss) / (to.Complexity - from.Complexity);

    private static List<HullPoint> LowerHull(IEnumerable<HullPoint> byComplexity)
    {
        var hull = new List<HullPoint>();
        foreach (var point in byComplexity)
        {
            if (hull.Count > 0 && point.Loss >= hull[^1].Loss)
            {
                continue;
            }

            while (hull is [.., var before, var last] && Slope(before, last) <= Slope(last, point))
            {
                hull.RemoveAt(hull.Count - 1);
            }

            hull.Add(point);
        }

        return hull;
    }

    // Where clusters are alike, what they share dwarfs what parts them. The sharpest corner then lies at one cluster,
    // however complexity is counted and however little noise there is.
    private static IEnumerable<string> Doubts(ModelSize selected, IReadOnlyList<ModelLoss> losses)
    {
        if (selected.Clusters == 1 && losses.Any(model => model.Size.Clusters > 1))
        {
            yield return "CHull often chooses one cluster where there are several that share most of their components, even in clean data. "
                + "This is no evidence against clusters. Compare --method aic and --method scree.";
        }
    }
}
