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

    public int Starts => (int)json["starts"]!;

    public int StartsAtBest => (int)json["starts_at_best"]!;

    public int[] Partition { get; } = [.. json["partition"]!.AsArray().Select(cluster => (int)cluster!)];

    public int[] Sizes => Partitions.Sizes(Partition)[1..];

    public string Title => $"Q {Size.Components}, R {Size.Clusters}";
}
