namespace Cica.Methods.Clusterwise;

/// <summary>The rules that need a study's size beside its losses, applied to a result of <c>cica fit</c>.</summary>
/// <param name="losses">The result's models.</param>
/// <param name="fit">Any one of them, which gives the size.</param>
/// <param name="preprocessing">What was done to its subjects.</param>
internal sealed class SelectionRules(IReadOnlyList<ModelLoss> losses, ClusterwiseFit fit, Preprocessing preprocessing)
{
    private int Variables => fit.Networks[0].Maps.Rows;

    private long TimePoints => fit.TimeCourses.Sum(weights => (long)weights.Rows);

    public ConvexHull Hull() => ConvexHull.Apply(losses, Variables, TimePoints);

    public InformationCriteria By(Criterion criterion)
    {
        int centered = preprocessing.Center ? fit.Partition.Length : 0;
        return InformationCriteria.Apply(criterion, losses, Variables, TimePoints - centered);
    }
}
