using System.Text.Json.Nodes;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Clusterwise;
using Cica.Numerics;

namespace Cica.Reports;

/// <summary>The result folder of <c>cica fit</c>: a folder for each model, and the table of their losses.</summary>
internal sealed partial class ClusterwiseOutput : Output<ClusterwiseAnalysis, ClusterwiseResult>
{
    public override string Command => "fit";

    public static string[] ComponentNames(int count) => Labels.Numbered("component", count);

    /// <summary>The size of a model in result.json, or of its <c>selected</c>.</summary>
    public static ModelSize SizeOf(JsonNode model) => new((int)model["components"]!, (int)model["clusters"]!);

    /// <summary>Each subject's cluster, its loss under every cluster, its margin and the share of it that is explained.</summary>
    public static void WritePartition(
        ResultFolder folder,
        string relative,
        IReadOnlyList<string> ids,
        int[] partition,
        Matrix losses,
        double[] sumsOfSquares
    ) =>
        folder.WriteTable(
            relative,
            [
                "id",
                "cluster",
                .. Enumerable.Range(1, losses.Columns).Select(r => $"loss_{r}"),
                "margin",
                "variance_explained",
            ],
            ids.Select<string, IEnumerable<object?>>(
                (id, i) =>

                    [
                        id,
                        partition[i],
                        .. losses.Row(i).ToArray().Cast<object>(),
                        ClusterwiseFit.MarginOf(losses.Row(i), partition[i] - 1),
                        1 - (losses[i, partition[i] - 1] / sumsOfSquares[i]),
                    ]
            )
        );

    /// <summary>What each subject has of its own: time courses or maps.</summary>
    public static void WriteSubjects(
        ResultFolder folder,
        string under,
        IReadOnlyList<string> ids,
        IReadOnlyList<Matrix> courses,
        VariableSpace space,
        bool areMaps
    )
    {
        string[] names = SafeNames.For(ids),
            header = ComponentNames(courses[0].Columns);
        Compute.For(
            ids.Count,
            subject =>
            {
                if (areMaps)
                {
                    folder.WriteMaps(Path.Combine(under, "maps", names[subject]), space, courses[subject], header);
                }
                else
                {
                    folder.WriteTable(
                        Path.Combine(under, "timecourses", $"{names[subject]}.tsv"),
                        header,
                        courses[subject]
                    );
                }
            }
        );
    }

    public override JsonObject Write(
        ResultFolder folder,
        StudyDescription study,
        ClusterwiseAnalysis analysis,
        ClusterwiseResult result
    )
    {
        string[] ids = study.Ids;
        byte[] space = study.Space.ToBytes();
        var models = Compute.Map(
            result.Fits.Count,
            m =>
                WriteModel(
                    folder,
                    study.Space,
                    new SavedModel(
                        analysis.Preprocessing,
                        result.Fits[m],
                        ids,
                        space,
                        result.Geometry.FirstOrDefault(g => g.Components == result.Fits[m].Size.Components)
                    )
                )
        );
        folder.WriteTable(
            "losses.tsv",
            ["components", "clusters", "loss", "variance_explained"],
            result.Fits.Select(fit =>
                new object[] { fit.Size.Components, fit.Size.Clusters, fit.Loss, fit.VarianceExplained }
            )
        );
        return new JsonObject
        {
            ["route"] = RecordJson.From(result.Route),
            ["sum_of_squares"] = result.Fits[0].SumsOfSquares.Sum(),
            ["selected"] = RecordJson.From(result.Selected),
            ["scree"] = RecordJson.From(result.Scree),
            ["models"] = new JsonArray(models),
            ["warnings"] = RecordJson.From(ClusterwiseWarnings.For(result)),
        };
    }

    public override void Summarize(StoredResult result, TextWriter writer)
    {
        JsonNode[] models = [.. result.Json["models"]!.AsArray().OfType<JsonNode>()];
        var selected = result.Json["selected"] is { } chosen ? SizeOf(chosen) : null;
        writer.WriteLine(
            $"Clusterwise ICA of {result.Json["subjects"]!.AsArray().Count:N0} subjects and {(int)result.Json["variables"]!:N0} variables"
        );
        writer.WriteLine();
        TextColumns.Write(
            writer,
            ["Q", "R", "loss", "explained", "starts at best", "cluster sizes", ""],
            models.Select(model =>
                new[]
                {
                    $"{model["components"]}",
                    $"{model["clusters"]}",
                    $"{(double)model["loss"]!:0.00000}",
                    $"{100 * (double)model["variance_explained"]!:0.0}%",
                    $"{model["starts_at_best"]} of {model["starts"]}",
                    string.Join(", ", model["sizes"]!.AsArray().Select(size => $"{size}")),
                    models.Length > 1 && SizeOf(model) == selected ? "<- selected" : "",
                }
            )
        );
        if (models.Length > 1)
        {
            writer.WriteLine();
            writer.WriteLine(
                selected is null
                    ? $"No model is selected. {ScreeTest.Obstacle([.. models.Select(SizeOf)])}"
                    : $"The scree test selects Q {selected.Components}, R {selected.Clusters}."
            );
        }
    }

    private static JsonObject WriteModel(ResultFolder folder, VariableSpace space, SavedModel model)
    {
        var (fit, temporal, under) = (model.Fit, model.Preprocessing.Temporal, model.Fit.Size.Name);
        WritePartition(
            folder,
            Path.Combine(under, "partition.tsv"),
            model.Subjects,
            fit.Partition,
            fit.SubjectLosses,
            fit.SumsOfSquares
        );
        WriteSubjects(folder, under, model.Subjects, fit.TimeCourses, space, temporal);
        folder.WriteTable(
            Path.Combine(under, "starts.tsv"),
            [
                "start",
                "loss",
                "start_loss",
                "first_round_loss",
                "als_loss",
                "rounds",
                "converged",
                "refinement_moves",
                "als_ari_with_best",
            ],
            fit.Starts.Select(start =>
                new object?[]
                {
                    start.Name,
                    start.Loss,
                    start.StartLoss,
                    start.FirstRoundLoss,
                    start.AlsLoss,
                    start.Rounds,
                    start.Converged ? "true" : "false",
                    start.Moves,
                    Partitions.AdjustedRandIndex(start.AlsPartition, fit.Partition),
                }
            )
        );
        SavedModel.Format.Save(folder.PathOf(Path.Combine(under, SavedModel.FileName)), model);
        var maps = temporal ? new RegionSpace(fit.Networks[0].Maps.Rows) : space;
        string[] files = Compute.Map(
            fit.Networks.Count,
            r =>
                folder.WriteMaps(
                    Path.Combine(under, $"cluster-{r + 1}_components"),
                    maps,
                    fit.Networks[r].Maps,
                    ComponentNames(fit.Size.Components)
                )
        );

        return RecordJson.Fields(
            new
            {
                fit.Size.Components,
                fit.Size.Clusters,
                fit.Loss,
                fit.Partition,
                Sizes = fit.Networks.Select((_, r) => fit.Members(r).Length),
                fit.VarianceExplained,
                Starts = fit.Starts.Count,
                fit.StartsAtBest,
                Folder = under,
                Networks = fit.Networks.Select(
                    (networks, r) =>
                        new
                        {
                            File = files[r],
                            VarianceExplained = fit.ComponentVariance(r).Sum(),
                            ComponentVariance = fit.ComponentVariance(r),
                            networks.IcaConverged,
                            networks.IcaSteps,
                            networks.IcaChange,
                        }
                ),
            }
        );
    }
}
