using System.Text.Json.Nodes;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Multiview;

namespace Cica.Reports;

/// <summary>What a multiview fit's folder keeps for its report and for later commands.</summary>
internal sealed record KeptViews(MultiviewAnalysis Options, MultiviewResult Result);

/// <summary>The result folder of <c>cica multiview</c>.</summary>
internal sealed class MultiviewOutput : Output<MultiviewAnalysis, MultiviewResult>
{
    public override string Command => "multiview";

    public static void WritePartitions(
        ResultFolder folder,
        string relative,
        string[] ids,
        IReadOnlyList<int[]> partitions
    ) =>
        folder.WriteTable(
            relative,
            ["id", .. Labels.Numbered("view", partitions.Count)],
            Matrix.Create(ids.Length, partitions.Count, (subject, view) => partitions[view][subject]),
            ids
        );

    /// <summary>The views in which the subjects are not all together.</summary>
    public static Finding[] FindingsOf(StoredResult result, IEnumerable<int[]> partitions)
    {
        Finding[] findings =
        [
            .. partitions
                .Select((partition, view) => new Finding($"view_{view + 1}", partition, null))
                .Where(view => view.Partition!.Distinct().Count() > 1),
        ];
        if (findings.Length == 0)
        {
            throw new InputException(
                $"{result.Folder}: every view has one cluster of subjects, so there is nothing to test."
            );
        }

        return findings;
    }

    public override int? SubjectsOf(MultiviewResult result) => result.Model.Partitions[0].Length;

    public override JsonObject Write(
        ResultFolder folder,
        StudyDescription study,
        MultiviewAnalysis analysis,
        MultiviewResult result
    )
    {
        var (model, names) = (result.Model, study.Space.Names);
        string[] views = Labels.Numbered("view", result.Views.Count);
        folder.WriteRecords(
            "nodes.tsv",
            names.Select(
                (name, node) =>
                    new
                    {
                        Node = name,
                        View = model.Views[node],
                        NodeCluster = model.NodeClusters[node],
                    }
            )
        );
        WritePartitions(folder, "partitions.tsv", study.Ids, model.Partitions);
        folder.WriteRecords(
            "starts.tsv",
            result.Starts.Select(
                (start, index) =>
                    new
                    {
                        Start = index + 1,
                        start.LogPosterior,
                        start.DegreesOfFreedom,
                        Views = start.Partitions.Count,
                        start.Sweeps,
                    }
            )
        );
        var details = result
            .Views.Select(
                (view, index) =>
                    new ViewFields
                    {
                        View = index + 1,
                        Nodes = model.NodesOf(index + 1).Length,
                        Clusters = view.ClusterMeans.Count,
                        Dice = view.Dice,
                        DiceNull = view.DiceNull,
                    }
            )
            .ToArray();
        folder.WriteRecords("views.tsv", details);
        foreach (var (index, view) in result.Views.Index())
        {
            string[] own = Indices.Pick(names, model.NodesOf(index + 1));
            foreach (var (cluster, mean) in view.ClusterMeans.Index())
            {
                folder.WriteTable($"means/view-{index + 1}_cluster-{cluster + 1}.tsv", ["node", .. own], mean, own);
            }
        }

        if (result.Importance is { } importance)
        {
            folder.WriteTable("importance.tsv", ["node", .. views], importance, names);
        }

        folder.Keep(new KeptViews(analysis, result));
        return RecordJson.Fields(
            new MultiviewFields
            {
                LogPosterior = model.LogPosterior,
                DegreesOfFreedom = model.DegreesOfFreedom,
                Views = model.Views,
                NodeClusters = model.NodeClusters,
                Partitions = model.Partitions,
                Details = details,
                StartsAtBest = result.StartsAtBest,
                BestStart = result.BestStart + 1,
                StableStart = result.StableStart + 1,
                ChosenStart = result.ChosenStart + 1,
                Warnings = [.. Warnings(analysis, result)],
            }
        );
    }

    public override void Summarize(StoredResult result, TextWriter writer) =>
        new MultiviewReport(result).Summarize(writer);

    public override void Describe(StoredResult result, Report report)
    {
        new MultiviewReport(result).Fill(report);
        KeptComparison.In(result)?.Describe(report.Body);
    }

    public override IReadOnlyList<Finding> Findings(StoredResult result) =>
        FindingsOf(result, result.Kept<KeptViews>().Result.Model.Partitions);

    private static IEnumerable<string> Warnings(MultiviewAnalysis options, MultiviewResult result)
    {
        var model = result.Model;
        if (result.StartsAtBest == 1)
        {
            yield return $"The largest posterior was reached by one start of {options.Starts} only, so a better model may exist. "
                + (options.SingleView ? "Raise --starts." : "Trust only the views that are stable, or raise --starts.");
        }

        if (model.Sweeps == IcmSearch.MaxSweeps)
        {
            yield return $"The chosen start was cut off after {model.Sweeps} sweeps.";
        }

        if (
            Indices.Where(result.Views.Count, view =>
                result.Views[view].Dice <= result.Views[view].DiceNull && result.Views.Count > 1
            )
            is [_, ..] unstable
        )
        {
            yield return $"These views come back in other starts no more than shuffled ones would: {Phrase.List(unstable.Select(view => $"{view + 1}"), 20)}.";
        }

        if (
            Indices.Where(result.Views.Count, view =>
                result.Views[view].ClusterMeans.Count > Math.Max(2, model.Partitions[view].Length / 2)
            )
            is [_, ..] scattered
        )
        {
            yield return $"In these views most subjects are in a cluster of their own, so they show individuals and not subgroups: {Phrase.List(scattered.Select(view => $"{view + 1}"), 20)}.";
        }

        if (!options.Connectivity.Whiten && !options.SingleView && result.Views.Count == 1)
        {
            yield return "All nodes fell into one view, as they do when the subjects share a strong correlation. Add --whiten.";
        }
    }
}
