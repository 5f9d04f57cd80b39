using Cica.Methods.Ica;

namespace Cica.Reports;

/// <summary>Components ranked by how they follow reference time courses, as a table and as part of a report.</summary>
internal static class ReferenceRanking
{
    /// <summary>Writes ranking.tsv, unless there are no references.</summary>
    public static void Write(ResultFolder folder, IReadOnlyList<ReferenceMatch> matches)
    {
        if (matches.Count == 0)
        {
            return;
        }

        folder.WriteRecords(
            "ranking.tsv",
            from match in matches
            from place in match.Ranked.Index()
            select new
            {
                Reference = match.Name,
                Rank = place.Index + 1,
                Component = place.Item,
                Correlation = match.Correlations[place.Item - 1],
                BinaryCorrelation = match.BinaryCorrelations?[place.Item - 1],
                Assigned = match.Claimant == place.Item,
            }
        );
    }

    public static void Describe(Panel panel, IReadOnlyList<ReferenceMatch> matches)
    {
        if (matches.Count > 0)
        {
            panel.Heading("Against the references");
            panel.Choice("Reference", matches.Select(match => match.Name), (own, index) => Draw(own, matches[index]));
        }
    }

    private static void Draw(Panel panel, ReferenceMatch match)
    {
        panel.Chart(
            new Chart("Components by their correlation", "Component", "r") { Wide = true }.Bars(
                match.Name,
                match.Ranked.Select(k => $"{k}"),
                match.Ranked.Select(k => match.Correlations[k - 1])
            )
        );
        panel.Table(
            "Ranking",
            ["component", "r", "binary correlation", "assigned"],
            match.Ranked.Select(k =>
                new[]
                {
                    $"{k}",
                    $"{match.Correlations[k - 1]:0.000}",
                    Labels.Number(match.BinaryCorrelations?[k - 1] ?? double.NaN, "0.000"),
                    match.Claimant == k ? "yes" : "",
                }
            ),
            folded: true
        );
    }
}
