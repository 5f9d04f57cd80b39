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
    /// <summary>Applies CHull, counting a model's free parameters: Q (R (V - Q) + all time points).</summary>
    /// <exception cref="InputException">The hull has no inner point.</exception>
    public static ConvexHull Apply(IReadOnlyList<ModelLoss> losses, int variables, long timePoints) =>
        Apply(losses, size => size.Components * (((double)size.Clusters * (variables - size.Components)) + timePoints));

    /// <summary>Applies CHull where the study's size is not known, counting a model's complexity as Q + R.</summary>
    /// <exception cref="InputException">The hull has no inner point.</exception>
    public static ConvexHull Apply(IReadOnlyList<ModelLoss> losses) =>
        Apply(losses, size => (double)size.Components + size.Clusters);

    internal static ConvexHull Apply(IReadOnlyList<ModelLoss> losses, Func<ModelSize, double> complexity)
    {
        static double Slope(HullPoint from, HullPoint to) => (from.Loss - to.Loss) / (to.Complexity - from.Complexity);
        var hull = new List<HullPoint>();
        var points = losses.Select(model => new HullPoint(model.Size, complexity(model.Size), model.Loss, double.NaN));
        foreach (
            var point in points
                .OrderBy(point => point.Complexity)
                .ThenBy(point => point.Loss)
                .Where(point => hull is [] || point.Loss < hull[^1].Loss)
        )
        {
            while (hull is [.., var before, var last] && Slope(before, last) <= Slope(last, point))
            {
                hull.RemoveAt(hull.Count - 1);
            }

            hull.Add(point);
        }

        for (int k = 1; k < hull.Count - 1; k++)
        {
            hull[k] = hull[k] with { Ratio = Slope(hull[k - 1], hull[k]) / Slope(hull[k], hull[k + 1]) };
        }

        return hull.Count >= 3
            ? new ConvexHull(hull[1..^1].MaxBy(point => point.Ratio)!.Size, hull)
            : throw new InputException(
                $"CHull cannot choose an end of the hull, and these models give a hull of {Phrase.Count(hull.Count, "point")}. Fit a wider range."
            );
    }
}
