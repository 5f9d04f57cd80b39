using System.Text.Json.Nodes;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Multiview;
using Cica.Numerics;
using static Cica.Reports.FingerprintWords;

namespace Cica.Reports;

/// <summary>The result folder of <c>cica fingerprint</c>.</summary>
internal sealed class FingerprintOutput : Output<FingerprintAnalysis, FingerprintResult>
{
    /// <summary>The cells of all heat maps together.</summary>
    private const int MostCells = 3_000_000;

    private static readonly string[] Header = ["regions of", "regions", "first to second", "second to first"];

    public override string Command => "fingerprint";

    public override JsonObject Write(
        ResultFolder folder,
        StudyDescription study,
        FingerprintAnalysis analysis,
        FingerprintResult result
    )
    {
        string[] ids = study.Ids;
        var accuracies = result
            .Fingerprints.Select(set => new AccuracyFields
            {
                View = set.View,
                Nodes = set.Nodes,
                FirstToSecond = set.Forward?.Accuracy,
                SecondToFirst = set.Backward?.Accuracy,
            })
            .ToArray();
        folder.WriteRecords("accuracy.tsv", accuracies);
        folder.WriteRecords(
            "matches.tsv",
            from set in result.Fingerprints
            from way in new[]
            {
                (Found: set.Forward, From: analysis.First, To: analysis.Second),
                (Found: set.Backward, From: analysis.Second, To: analysis.First),
            }
            from match in (way.Found?.Matches ?? []).Index()
            select new
            {
                set.View,
                Scan = ids[way.From[match.Index]],
                Chosen = ids[way.To[match.Item]],
                Correct = match.Index == match.Item,
                Score = way.Found!.Scores[match.Index, match.Item],
            }
        );
        folder.Keep(new Kept(analysis, result));
        string[] leftOut =
            [.. ids.Where((_, scan) => !analysis.First.Contains(scan) && !analysis.Second.Contains(scan))],
            undefined = [.. result.Fingerprints.Where(set => set.Forward is null).Select(Name)];
        string whyUndefined =
            analysis.Measure == FingerprintMeasure.Wishart
                ? "With more regions than time points the density is undefined"
                : "Two regions have one connection, which cannot be correlated";
        return RecordJson.Fields(
            new FingerprintFields
            {
                Participants = analysis.First.Length,
                Fingerprints = accuracies,
                Best = result.Best,
                Correlation = new BaselineFields
                {
                    FirstToSecond = result.Correlation?.Forward?.Accuracy,
                    SecondToFirst = result.Correlation?.Backward?.Accuracy,
                },
                Warnings =
                [
                    .. new[]
                    {
                        leftOut.Length == 0
                            ? null
                            : $"These scans are not part of a pair at the two commonest visits, and were not matched: {Phrase.List(leftOut)}.",
                        undefined.Length == 0
                            ? null
                            : $"{whyUndefined}, so these were left out: {Phrase.List(undefined)}.",
                    }.OfType<string>(),
                ],
            }
        );
    }

    public override void Summarize(StoredResult result, TextWriter writer)
    {
        var kept = result.Kept<Kept>();
        TextColumns.Write(writer, [.. Answer(kept.Options, kept.Result)], Header, Rows(kept.Result));
    }

    public override void Describe(StoredResult result, Report report)
    {
        var kept = result.Kept<Kept>();
        var (options, ids) = (kept.Options, result.Study.Ids);
        Fingerprint[] sets = [.. kept.Result.Fingerprints.Where(set => set.Forward is not null)];
        Fingerprint[] bestFirst = [.. sets.OrderByDescending(BothWays)];
        report.Title = "Fingerprints";
        report.Answer.AddRange(Answer(options, kept.Result));
        report.Methods = FingerprintWords.Methods(options, kept.Result);
        report.Citations.Add(MultiviewReport.Paper);
        if (kept.Result.Correlation is not null)
        {
            report.Citations.Add(CorrelationPaper);
        }

        report
            .Body.Chart(Accuracies(kept))
            .Table("Accuracy", Header, Rows(kept.Result), folded: sets.Length > 12)
            .Choice(
                "Regions of",
                bestFirst.Take(Math.Max(1, MostCells / sets[0].Forward!.Scores.Values.Length)).Select(Name),
                (panel, index) =>
                {
                    var scores = bestFirst[index].Forward!.Scores;
                    panel.Chart(
                        new Chart(
                            "Whom each first scan chooses",
                            "Scan at the second visit",
                            "Scan at the first",
                            "Each row is standardised. People find themselves where the diagonal is brightest."
                        )
                        {
                            Wide = true,
                            Height = 520,
                        }.HeatMap(
                            Matrix.FromRows([
                                .. Enumerable
                                    .Range(0, scores.Rows)
                                    .Select(row => Descriptive.Standardized(scores.Row(row))),
                            ]),
                            Indices.Pick(ids, options.First),
                            Indices.Pick(ids, options.Second),
                            options.Measure == FingerprintMeasure.Wishart ? "Log density (SD)" : "Correlation (SD)"
                        )
                    );
                }
            );
    }

    private static Chart Accuracies(Kept kept)
    {
        List<Fingerprint> sets = [.. kept.Result.Fingerprints.Where(set => set.Forward is not null)];
        List<string> names = [.. sets.Select(Name)];
        if (Baseline(kept.Options, kept.Result) is { Forward: not null } plain)
        {
            sets.Add(plain);
            names.Add("plain correlation");
        }

        var chart = new Chart("Participants who find themselves", "Regions of", "Accuracy (%)") { Wide = true }
            .Bars(Header[2], names, sets.Select(set => 100 * set.Forward!.Accuracy))
            .Bars(Header[3], names, sets.Select(set => 100 * set.Backward!.Accuracy));
        return kept.Result.Best is { } best ? chart.Level("best by chance (0.95)", 100 * best.Quantile95) : chart;
    }

    private static IEnumerable<string[]> Rows(FingerprintResult result) =>
        result.Fingerprints.Select(set =>
            new[]
            {
                Name(set),
                $"{set.Nodes}",
                Labels.Number(set.Forward?.Accuracy ?? double.NaN, "0%"),
                Labels.Number(set.Backward?.Accuracy ?? double.NaN, "0%"),
            }
        );

    private sealed record Kept(FingerprintAnalysis Options, FingerprintResult Result);
}
