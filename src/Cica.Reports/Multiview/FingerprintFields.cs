using Cica.Methods.Multiview;

namespace Cica.Reports;

/// <summary>A fingerprint analysis's own fields of result.json.</summary>
internal sealed record FingerprintFields
{
    public required int Participants { get; init; }

    public required IReadOnlyList<AccuracyFields> Fingerprints { get; init; }

    public required BestByChance? Best { get; init; }

    public required BaselineFields Correlation { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>How well one set of regions identifies people, also as a row of accuracy.tsv.</summary>
internal sealed record AccuracyFields
{
    public required int? View { get; init; }

    public required int Nodes { get; init; }

    public required double? FirstToSecond { get; init; }

    public required double? SecondToFirst { get; init; }
}

/// <summary>How well plain correlation does.</summary>
internal sealed record BaselineFields
{
    public required double? FirstToSecond { get; init; }

    public required double? SecondToFirst { get; init; }
}
