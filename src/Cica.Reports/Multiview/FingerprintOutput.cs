using System.Text.Json.Nodes;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Multiview;
using Cica.Numerics;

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
            .Fingerprints.Select(set => new
            {
                set.View,
                set.Nodes,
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
        return RecordJson.Fields(
            new
            {
                Participants = analysis.First.Length,
                Fingerprints = accuracies,
                Warnings = new[]
                {
                    leftOut.Length == 0
                        ? null
                        : $"These scans are not part of a pair at the two commonest visits, and were not matched: {Phrase.List(leftOut)}.",
                    undefined.Length == 0
                        ? null
                        : $"With more regions than time points the density is undefined, so these were left out: {Phrase.List(undefined)}.",
                }.OfType<string>(),
            }
        );
    }

    public override void Summarize(StoredResult result, TextWriter writer)
    {
        var kept = result.Kept<Kept>();
        TextColumns.Write(writer, [Answer(kept)], Header, Rows(kept.Result));
    }

    public override void Describe(StoredResult result, Report report)
    {
        var kept = result.Kept<Kept>();
        var (options, ids) = (kept.Options, result.Study.Ids);
        Fingerprint[] sets = [.. kept.Result.Fingerprints.Where(set => set.Forward is not null)];
        Fingerprint[] bestFirst = [.. sets.OrderByDescending(BothWays)];
        report.Title = "Fingerprints";
        report.Answer.Add(Answer(kept));
        report.Methods =
            $"{MultiviewReport.Preprocessing(options.Connectivity)} Each scan chose the scan of the other visit with the largest Wishart log density, with its own matrix as the mean. Choices were independent of each other.";
        report.Citations.Add(MultiviewReport.Paper);
        report
            .Body.Chart(
                new Chart("Participants who find themselves", "Regions of", "Accuracy (%)") { Wide = true }
                    .Bars(Header[2], sets.Select(Name), sets.Select(set => 100 * set.Forward!.Accuracy))
                    .Bars(Header[3], sets.Select(Name), sets.Select(set => 100 * set.Backward!.Accuracy))
            )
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
                            "Log density (SD)"
                        )
                    );
                }
            );
    }

    private static string Name(Fingerprint set) => set.View is { } view ? $"view {view}" : "the whole";

    private static double? BothWays(Fingerprint set) => set.Forward?.Accuracy + set.Backward?.Accuracy;

    private static string Answer(Kept kept)
    {
        var best = kept.Result.Fingerprints.MaxBy(BothWays)!;
        int people = kept.Options.First.Length;
        return $"On the {best.Nodes} regions of {Name(best)}, {best.Forward!.Accuracy:0%} of {people} participants find themselves at the second visit, and {best.Backward!.Accuracy:0%} at the first. Chance is {1.0 / people:0.#%}."
            + (
                kept.Result.Fingerprints.Count(set => set.Forward is not null) is > 1 and var tried
                    ? $" That is the best of {tried} sets of regions."
                    : ""
            );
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
