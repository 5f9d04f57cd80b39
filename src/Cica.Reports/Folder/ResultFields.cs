using System.Text.Json.Nodes;

namespace Cica.Reports;

/// <summary>The fields of result.json that every analysis has. Each record whose name ends in Fields is a stored format.</summary>
internal sealed record ResultFields
{
    public required string CicaVersion { get; init; }

    public required string Command { get; init; }

    public required long Seed { get; init; }

    public required JsonNode? Options { get; init; }

    public required IReadOnlyList<InputFields> Inputs { get; init; }

    public required JsonNode? Reading { get; init; }

    public JsonNode? Preparation { get; init; }

    public required IReadOnlyList<string> Subjects { get; init; }

    public required int Variables { get; init; }

    public required IReadOnlyList<string> Notes { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>A file that a subject was read from.</summary>
internal sealed record InputFields
{
    public required string Subject { get; init; }

    public required string Path { get; init; }

    public required string Sha256 { get; init; }
}

/// <summary>What any result.json may say in words, also that of a simulated or an extracted study.</summary>
internal sealed record RemarkFields
{
    public IReadOnlyList<string> Notes { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
