using System.Text.Json.Nodes;
using Cica.Methods.Clusterwise;
using Cica.Numerics;

namespace Cica.Reports;

/// <summary>What result.json says of one model, which is enough to speak of it without opening its maps.</summary>
internal sealed class ModelSummary(JsonNode json)
{
    public ModelSize Size { get; } = ClusterwiseOutput.SizeOf(json);

    public double Loss => (double)json["loss"]!;

    public double VarianceExplained => (double)json["variance_explained"]!;

    /// <summary>How many searches agree on its loss: descents of the default search, or else starts.</summary>
    public string AtBest =>
        json["search"] is { } search
            ? $"{search["descents_at_best"]} of {Phrase.Count((int)search["descents"]!, "descent")}, {((bool)search["settled"]! ? "settled" : "not settled")}"
            : $"{json["starts_at_best"]} of {Phrase.Count((int)json["starts"]!, "start")}";

    public int[] Partition { get; } = [.. json["partition"]!.AsArray().Select(cluster => (int)cluster!)];

    public int[] Sizes => Partitions.Sizes(Partition)[1..];

    public string Title => $"Q {Size.Components}, R {Size.Clusters}";
}
