using Cica.Methods;
using Cica.Methods.Multiview;

namespace Cica.Reports;

/// <summary>A multiview fit against another, as <c>cica compare</c> prints it and as the first fit's report shows it.</summary>
internal sealed class KeptComparison(ViewReplication replication)
{
    private const string FileName = "comparison.msgpack";
    private const int MostOverlaps = 8;

    /// <summary>A terminal shows no wider a table of clusters.</summary>
    private const int MostColumns = 20;

    private static readonly StoredFormat Format = new("cica-view-comparison", 1, "Run 'cica compare' again.");

    private static readonly string[] Header =
    [
        "first",
        "second",
        "Dice of regions",
        "p",
        "p (FDR)",
        "ARI of subjects",
        "p",
        "p (FDR)",
    ];

    private IReadOnlyList<ViewComparison> Pairs => replication.Pairs;

    /// <summary>The last comparison of this result, if there was one.</summary>
    public static KeptComparison? In(StoredResult result) =>
        File.Exists(result.PathOf(FileName)) ? new(Format.Load<ViewReplication>(result.PathOf(FileName))) : null;

    public void SaveIn(StoredResult result) => Format.Save(result.PathOf(FileName), replication);

    public void Summarize(TextWriter writer)
    {
        TextColumns.Write(writer, Header, Pairs.Select(Row));
        foreach (var pair in Closest())
        {
            writer.WriteLine($"\n{Title(pair)}:");
            if (pair.Overlap[0].Length > MostColumns)
            {
                writer.WriteLine("The clusters are too many for a table here. See the report, or --json.");
                continue;
            }

            TextColumns.Write(
                writer,
                ["first \\ second", .. Numbers(pair.Overlap[0].Length)],
                pair.Overlap.Select((row, cluster) => (string[])[$"{cluster + 1}", .. row.Select(count => $"{count}")])
            );
        }
    }

    public void Describe(Panel panel)
    {
        panel.Heading($"Against the fit {replication.Other}");
        panel.Text(
            $"The fits have {replication.Subjects} subjects in common. {Pairs.Count(ViewReplication.Agrees)} of {Phrase.Count(Pairs.Count, "pair")} of views share "
                + $"their regions or their clusters at an adjusted p below {Thresholds.Significance}. The closest are drawn."
        );
        foreach (var pair in Closest())
        {
            var shared = Matrix.Create(pair.Overlap.Count, pair.Overlap[0].Length, (a, b) => pair.Overlap[a][b]);
            var chart = new Chart(
                Title(pair),
                "Cluster of the second fit",
                "Cluster of this fit",
                $"Dice of the regions {pair.Nodes.Value:0.00}; adjusted Rand index of the clusters {Labels.Coefficient(pair.Subjects.Value)} (adjusted p {Labels.P(pair.Subjects.FdrP)})."
            );
            panel.Chart(chart.HeatMap(shared, Numbers(shared.Rows), Numbers(shared.Columns), "Subjects"));
        }

        panel.Table("Every pair of views", Header, Pairs.Select(Row), folded: true);
    }

    private static string Title(ViewComparison pair) =>
        $"Subjects shared by the clusters of view {pair.First} and of the second fit's view {pair.Second}";

    private static string[] Numbers(int count) => [.. Enumerable.Range(1, count).Select(number => $"{number}")];

    private static string[] Row(ViewComparison pair) =>
        [$"{pair.First}", $"{pair.Second}", .. Cells(pair.Nodes), .. Cells(pair.Subjects)];

    private static string[] Cells(Agreement agreement) =>
        [$"{agreement.Value:0.000}", Labels.P(agreement.P), Labels.P(agreement.FdrP)];

    /// <summary>The pairs that agree beyond chance, or else the one that shares most of its regions.</summary>
    private IEnumerable<ViewComparison> Closest() =>
        Pairs
            .OrderByDescending(ViewReplication.Agrees)
            .ThenByDescending(pair => pair.Nodes.Value)
            .Take(Math.Clamp(Pairs.Count(ViewReplication.Agrees), 1, MostOverlaps));
}
