using System.Text.Json.Nodes;

namespace Cica.Reports;

/// <summary>A states analysis's own fields of result.json.</summary>
internal sealed record StatesFields
{
    public required JsonObject Options { get; init; }

    public required IReadOnlyList<string> Regions { get; init; }

    public required SessionGridFields? Grid { get; init; }

    public required int BonferroniFactor { get; init; }

    public required IReadOnlyList<StatesFitFields> Fits { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>The participants and visits on which reliability was tested.</summary>
internal sealed record SessionGridFields
{
    public required IReadOnlyList<string> Participants { get; init; }

    public required IReadOnlyList<string> Visits { get; init; }

    public required IReadOnlyList<string> LeftOut { get; init; }
}

/// <summary>One method at one number of states. Its reliability has <see cref="ReliabilityFields"/> under the name of each observable.</summary>
internal sealed record StatesFitFields
{
    public required string Method { get; init; }

    public required int States { get; init; }

    public required double MeanGev { get; init; }

    public required double MeanWcss { get; init; }

    public required JsonObject? Reliability { get; init; }
}

/// <summary>The test of one observable.</summary>
internal sealed record ReliabilityFields
{
    public required double Nd { get; init; }

    public required double P { get; init; }

    public required double PBonferroni { get; init; }

    public required double Within { get; init; }

    public required double Between { get; init; }
}
