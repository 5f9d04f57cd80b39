using Cica.Methods.Clusterwise;

namespace Cica.Reports;

/// <summary>The choices of <c>cica select</c>, for the terminal.</summary>
internal static class SelectionText
{
    public static void Write(TextWriter writer, ScreeTest scree)
    {
        static IEnumerable<string[]> Rows(string step, IEnumerable<ScreeRatio> ratios) =>
            ratios.Select(ratio => new[] { step, $"{ratio.Value}", $"{ratio.Ratio:0.000000}" });

        TextColumns.Write(
            writer,
            ["step", "value", "scree ratio"],
            [.. Rows("R", scree.Clusters), .. Rows("Q", scree.Components)]
        );
        WriteChoice(writer, "The scree test", scree.Selected);
    }

    public static void Write(TextWriter writer, ConvexHull hull)
    {
        var rows = hull.Hull.Select(point =>
            new[] { point.Size.Name, $"{point.Complexity}", $"{point.Loss:0.000}", Labels.Number(point.Ratio, "0.000") }
        );
        TextColumns.Write(writer, ["model", "complexity", "loss", "ratio"], rows);
        WriteChoice(writer, "CHull", hull.Selected);
    }

    public static void Write(TextWriter writer, InformationCriteria criteria)
    {
        var rows = criteria.Models.Select(model =>
            new[]
            {
                model.Size.Name,
                $"{model.Parameters}",
                $"{model.Loss:0.000}",
                $"{model.Aic:0.0}",
                $"{model.Bic:0.0}",
            }
        );
        TextColumns.Write(writer, ["model", "parameters", "loss", "AIC", "BIC"], rows);
        WriteChoice(writer, SelectionRules.Name(criteria.Criterion), criteria.Selected);
    }

    private static void WriteChoice(TextWriter writer, string rule, ModelSize size) =>
        writer.WriteLine($"\n{rule} selects Q {size.Components}, R {size.Clusters}.");
}
