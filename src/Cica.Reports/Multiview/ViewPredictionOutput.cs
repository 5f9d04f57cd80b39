using System.Text.Json.Nodes;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Multiview;

namespace Cica.Reports;

/// <summary>The result folder of <c>cica predict</c> on a multiview fit.</summary>
internal sealed class ViewPredictionOutput : Output<ViewPredictionAnalysis, ViewPredictionResult>
{
    private const int ClustersNamed = 8;

    private static readonly string[] Header = ["view", "subjects in each cluster", "in none", "uncertain"];

    public override string Command => "predict-views";

    public override int? SubjectsOf(ViewPredictionResult result) => result.Views[0].Scores.Rows;

    public override JsonObject Write(
        ResultFolder folder,
        StudyDescription study,
        ViewPredictionAnalysis analysis,
        ViewPredictionResult result
    )
    {
        string[] ids = study.Ids;
        int[][] partitions = [.. result.Views.Select(view => view.Partition())];
        Matrix[] probabilities = [.. result.Views.Select(view => view.Probabilities())];
        MultiviewOutput.WritePartitions(folder, "partitions.tsv", ids, partitions);
        folder.WriteRecords(
            "probabilities.tsv",
            from subject in Indices.All(ids.Length)
            from view in result.Views.Index()
            from cluster in Indices.All(view.Item.Clusters + 1)
            let score = view.Item.Scores[subject, cluster]
            where double.IsFinite(score)
            select new
            {
                Id = ids[subject],
                View = view.Index + 1,
                Cluster = cluster + 1,
                IsNew = cluster == view.Item.Clusters,
                Score = score,
                Probability = probabilities[view.Index][subject, cluster],
            }
        );
        folder.Keep(result);
        return RecordJson.Fields(
            new ViewPredictionFields
            {
                Options = new ViewPredictionOptionFields
                {
                    Connectivity = analysis.Connectivity,
                    Concentration = analysis.Concentration,
                    OwnSubjects = analysis.OwnSubjects,
                },
                Clusters = [.. result.Views.Select(view => view.Clusters)],
                Partitions = partitions,
                Probabilities = probabilities,
                Scores = [.. result.Views.Select(view => view.Scores)],
                Warnings = [.. Warnings(result)],
            }
        );
    }

    public override void Summarize(StoredResult result, TextWriter writer)
    {
        var kept = result.Kept<ViewPredictionResult>();
        TextColumns.Write(writer, Answer(kept), Header, Rows(kept));
    }

    public override void Describe(StoredResult result, Report report)
    {
        var kept = result.Kept<ViewPredictionResult>();
        var options = result.Options<StatedPredictionFields>();
        bool own = options.OwnSubjects;
        bool whitened = options.Connectivity.Whiten;
        report.Title = "Subjects under saved views";
        report.Answer.AddRange(Answer(kept));
        report.Methods =
            $"Each subject's correlation matrix was prepared as the fit's own were{(whitened ? ", and whitened by their mean" : "")}. "
            + (own ? "These are the fit's own subjects, so each was first taken out of its cluster. " : "")
            + "In each view it was assigned, apart from the others, to the fitted or new cluster of largest posterior.";
        report.Citations.Add(MultiviewReport.Paper);
        report.Body.Table("Each view", Header, Rows(kept), folded: kept.Views.Count > 20);
        report.Body.Choice("View", Labels.Counted("View", kept.Views.Count), (panel, view) =>
            DescribeView(panel, result.Study.Ids, kept.Views[view])
        );
    }

    public override IReadOnlyList<Finding> Findings(StoredResult result) =>
        MultiviewOutput.FindingsOf(result, result.Kept<ViewPredictionResult>().Views.Select(view => view.Partition()));

    private static void DescribeView(Panel panel, string[] ids, ViewAssignment view)
    {
        int[] partition = view.Partition();
        var probabilities = view.Probabilities();
        string[] clusters = [.. Labels.Counted("Cluster", view.Clusters), "A new cluster"];
        int[] order = [.. Indices.All(ids.Length).OrderBy(subject => partition[subject])];
        var chart = new Chart(
            "Probability of each cluster",
            "Subject",
            "",
            "The probabilities take the fitted model as true, and so are often surer than the data warrant."
        )
        {
            Wide = true,
            Height = Math.Min(700, 170 + (24 * clusters.Length)),
        };
        panel.Chart(
            chart.HeatMap(
                probabilities.SelectRows(order).Transpose(),
                clusters,
                Indices.Pick(ids, order),
                "Probability"
            )
        );
        panel.Table(
            "Every subject",
            ["subject", "cluster", "probability"],
            ids.Select(
                (id, subject) =>
                    new[]
                    {
                        id,
                        clusters[partition[subject] - 1],
                        $"{probabilities[subject, partition[subject] - 1]:0.000}",
                    }
            )
        );
    }

    private static string[] Answer(ViewPredictionResult result) =>
        [
            $"The fit's {Phrase.Count(result.Views.Count, "view")} placed {Phrase.Count(result.Views[0].Scores.Rows, "subject")}.",
            $"A subject in none of a view's clusters fits a new one of its own better. An uncertain one has a probability below {Thresholds.SureAssignment}.",
        ];

    private static IEnumerable<string[]> Rows(ViewPredictionResult result)
    {
        foreach (var (index, view) in result.Views.Index())
        {
            int[] partition = view.Partition();
            var probabilities = view.Probabilities();
            int[] sizes = Numerics.Partitions.Sizes(partition, view.Clusters + 2);
            int uncertain = partition
                .Where((cluster, subject) => probabilities[subject, cluster - 1] < Thresholds.SureAssignment)
                .Count();
            yield return
            [
                $"{index + 1}",
                Phrase.List(sizes[1..^1].Select(size => $"{size}"), ClustersNamed),
                $"{sizes[^1]}",
                $"{uncertain}",
            ];
        }
    }

    private static IEnumerable<string> Warnings(ViewPredictionResult result)
    {
        static bool MostAreNew(ViewAssignment view) =>
            2 * view.Partition().Count(cluster => cluster > view.Clusters) > view.Scores.Rows;

        int[] strange = Indices.Where(result.Views.Count, view => MostAreNew(result.Views[view]));
        if (strange.Length > 0)
        {
            yield return $"Most of these subjects fit none of the clusters in these views: {Phrase.List(strange.Select(view => $"{view + 1}"), 20)}. "
                + "Either those clusters are the fit's own individuals, or these scans differ from theirs in site, length or cleaning.";
        }
    }
}
