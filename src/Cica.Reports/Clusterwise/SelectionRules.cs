using Cica.Methods.Clusterwise;

namespace Cica.Reports;

/// <summary>The rules that need a study's size beside its losses, applied to a result of <c>cica fit</c>.</summary>
/// <param name="losses">The result's models.</param>
/// <param name="model">Any one of them, which gives the size.</param>
internal sealed class SelectionRules(IReadOnlyList<ModelLoss> losses, SavedModel model)
{
    private int Variables => model.Fit.Networks[0].Maps.Rows;

    private long TimePoints => model.Fit.TimeCourses.Sum(weights => (long)weights.Rows);

    public static string Name(Criterion criterion) => criterion == Criterion.Aic ? "AIC" : "BIC";

    public ConvexHull Hull() => ConvexHull.Apply(losses, Variables, TimePoints);

    public InformationCriteria By(Criterion criterion)
    {
        int centered = model.Preprocessing.Center ? model.Subjects.Count : 0;
        return InformationCriteria.Apply(criterion, losses, Variables, TimePoints - centered);
    }

    /// <summary>What each rule other than the scree test would choose.</summary>
    public void Describe(Panel panel)
    {
        if (losses.Count < 2)
        {
            return;
        }

        static string[] Row(string rule, ModelSize size, IEnumerable<string> warnings) =>
            [rule, $"{size.Components}", $"{size.Clusters}", string.Join(' ', warnings)];

        var rows = Enum.GetValues<Criterion>()
            .Select(By)
            .Select(choice => Row(Name(choice.Criterion), choice.Selected, choice.Warnings))
            .ToList();
        try
        {
            var hull = Hull();
            rows.Add(Row("CHull", hull.Selected, hull.Warnings));
        }
        catch (InputException tooFew)
        {
            rows.Add(["CHull", "n/a", "n/a", tooFew.Message]);
        }

        panel.Table("What other rules would choose", ["Rule", "Components", "Clusters", "Doubts"], rows, folded: true);
    }
}
