using System.Text.Json.Nodes;
using Cica.Methods.Clusterwise;

namespace Cica.Reports;

/// <summary>The report of <c>cica fit</c>: the answer, the choice of model, and a page for each model.</summary>
internal sealed partial class ClusterwiseOutput
{
    private const int MostModelsShown = 30;

    public static readonly string[] Papers =
    [
        "Durieux, Rombouts, de Vos, Koini and Wilderjans (2022). Clusterwise Independent Component Analysis (C-ICA): using fMRI resting state networks to cluster subjects and find neurofunctional subtypes. Journal of Neuroscience Methods 382, 109718.",
        Citations.FastIca,
    ];

    public override void Describe(StoredResult result, Report report)
    {
        ModelLoss[] losses =
        [
            .. result.Json["models"]!.AsArray().Select(model => new ModelLoss(SizeOf(model!), (double)model!["loss"]!)),
        ];
        var selected = result.Json["selected"] is { } chosen ? SizeOf(chosen) : null;
        var main = SavedModel.Load(result, selected ?? losses.MinBy(model => model.Loss)!.Size);
        var heldOut = result.Inner(HeldOutOutput.FolderName)?.Kept<HeldOutResult>();
        report.Title = "Clusterwise ICA";
        report.Answer.AddRange(Answer(main.Fit, losses.Length, selected is not null, heldOut));
        report.Methods = MethodsOf(result, losses);
        report.Citations.AddRange(Papers);

        // The main model comes first, so that its maps are sure of room.
        ModelSize[] shown =
        [
            .. losses
                .Select(model => model.Size)
                .OrderBy(size =>
                    Math.Abs(size.Components - main.Fit.Size.Components)
                    + Math.Abs(size.Clusters - main.Fit.Size.Clusters)
                )
                .Take(MostModelsShown)
                .OrderBy(size => size != main.Fit.Size)
                .ThenBy(size => size.Clusters)
                .ThenBy(size => size.Components),
        ];
        report.Body.Choice(
            "Model",
            shown.Select(size => $"Q {size.Components}, R {size.Clusters}{(size == selected ? " (selected)" : "")}"),
            (panel, m) =>
                new ModelPage(result, m == 0 ? main : SavedModel.Load(result, shown[m]), isMain: m == 0).Fill(panel)
        );
        if (losses.Length > 1 || heldOut is not null)
        {
            report.Body.Heading("Choosing the model");
            DescribeScree(report.Body, losses, selected);
        }

        if (heldOut is not null)
        {
            report.Body.Chart(HeldOutOutput.ChartOf(heldOut));
        }
    }

    private static IEnumerable<string> Answer(ClusterwiseFit fit, int models, bool selected, HeldOutResult? heldOut)
    {
        var (q, r) = fit.Size;
        int[] sizes = [.. Enumerable.Range(0, r).Select(cluster => fit.Members(cluster).Length)];
        yield return (
            r == 1
                ? $"All {fit.Partition.Length} subjects share {Phrase.Count(q, "component")}"
                : $"{fit.Partition.Length} subjects fall into {r} clusters of {string.Join(", ", sizes[..^1])} and {sizes[^1]}, each with {Phrase.Count(q, "component")}"
        ) + $", which explain {Labels.Percent(fit.VarianceExplained)} of the variance.";
        yield return (
            models == 1 ? "This is the only model that was fitted."
            : selected
                ? $"The scree test chose this model among {models}: beyond it, more clusters or components gain little."
            : $"The {models} models are too few for a scree test, so none was chosen. This is the one of least loss, which is always the largest."
        )
            + (
                r > 1
                    ? $" Its loss of {fit.Loss:N2} was reached by {fit.StartsAtBest} of {Phrase.Count(fit.Starts.Count, "start")}."
                    : ""
            );
        if (heldOut is not null || r > 1)
        {
            yield return heldOut is not null
                ? HeldOutOutput.Verdict(heldOut)
                : "A fit finds clusters even where there are none. To test that, run 'cica select' on this result with --method held-out.";
        }
    }

    private static void DescribeScree(Panel panel, ModelLoss[] losses, ModelSize? selected)
    {
        void Along(string axis, string letter, Func<ModelSize, int> x, Func<ModelSize, int> line)
        {
            var chart = new Chart($"Loss against {axis}", $"Number of {axis}", "Loss");
            foreach (var models in losses.GroupBy(model => line(model.Size)))
            {
                var ordered = models.OrderBy(model => x(model.Size)).ToArray();
                chart.Line(
                    $"{letter} {models.Key}",
                    ordered.Select(model => (double)x(model.Size)),
                    ordered.Select(model => model.Loss)
                );
            }

            if (losses.DistinctBy(model => x(model.Size)).Count() > 1)
            {
                panel.Chart(
                    selected is null
                        ? chart
                        : chart.Mark("selected", x(selected), losses.First(model => model.Size == selected).Loss)
                );
            }
        }

        Along("clusters", "Q", size => size.Clusters, size => size.Components);
        Along("components", "R", size => size.Components, size => size.Clusters);
    }

    private static string MethodsOf(StoredResult result, ModelLoss[] losses)
    {
        JsonNode options = result.Json["options"]!,
            preprocessing = options["preprocessing"]!,
            starts = options["starts"]!,
            search = options["search"]!;
        string Values(Func<ModelSize, int> of) =>
            string.Join(", ", losses.Select(model => of(model.Size)).Distinct().Order());
        static string If(bool holds, string text) => holds ? text : "";
        int Count(string name) => starts[name]!.AsArray().Count;
        return $"Clusterwise independent component analysis was applied to {result.Study.Subjects.Count:N0} subjects and {Phrase.Count(result.Study.Space.Count, result.Study.Space.Noun)}"
            + If((bool)preprocessing["temporal"]!, ", transposed so that the components are time courses")
            + $", with {Values(size => size.Components)} components and {Values(size => size.Clusters)} clusters. "
            + If((bool)preprocessing["center"]!, "Each row of a subject's matrix was centred. ")
            + If(
                preprocessing["scale"] is not null,
                $"Each subject was scaled to a sum of squares of {preprocessing["scale"]}. "
            )
            + $"Alternating least squares (at most {search["max_rounds"]} rounds, tolerance {search["tolerance"]}) ran from {starts["random"]} random, {Count("rational")} rational, "
            + $"{Count("rational") * Count("pseudo") * (int)starts["pseudo_repeats"]!} pseudo-rational and {Count("user")} user-defined starts"
            + If(
                search["subject_rank"] is not null,
                $", on each subject's {search["subject_rank"]} leading components before finishing on the full data"
            )
            + ". "
            + If(
                (bool)search["refine"]!,
                $"The best {ModelSearch.RefinedResults} distinct results were refined by exact single moves. "
            )
            + If(
                (int)search["perturbations"]! > 0,
                $"{search["perturbations"]} rounds of iterated local search followed. "
            )
            + (
                (string?)options["rotation"] == "evd"
                    ? "Each cluster's principal components were kept."
                    : "Each cluster's subspace was rotated by symmetric FastICA (log cosh)."
            )
            + If(result.Json["scree"] is not null, " The model was chosen by the sequential scree test.");
    }
}
