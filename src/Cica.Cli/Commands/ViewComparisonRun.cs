using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Multiview;
using Cica.Reports;

namespace Cica.Cli;

/// <summary><c>cica compare</c> on two results of <c>cica multiview</c>.</summary>
internal static class ViewComparisonRun
{
    public static void Run(StoredResult first, StoredResult second, int permutations, long seed, Terminal terminal)
    {
        int[] nodes = Indices.Find(first.Study.Space.Names, second.Study.Space.Names),
            subjects = Indices.Find(People(first), People(second));
        bool sameNodes = nodes.Length == second.Study.Space.Count && !nodes.Contains(-1);
        if (!sameNodes || subjects.Count(subject => subject >= 0) < 2)
        {
            throw new InputException(
                $"{first.Folder} and {second.Folder} do not have the same {(sameNodes ? "subjects" : "regions")}. Compare fits of the same people and regions."
            );
        }

        int[] shared = Indices.Where(subjects.Length, subject => subjects[subject] >= 0);
        if (
            People(first).Union(People(second)).Except(Indices.Pick(People(first), shared)).ToArray()
            is [_, ..] unshared
        )
        {
            terminal.Warn($"These subjects are in one fit only, and are left out: {Phrase.List(unshared)}.");
        }

        var pairs = ViewComparison.Of(
            Model(first, Indices.All(nodes.Length), shared),
            Model(second, nodes, Indices.Pick(subjects, shared)),
            permutations,
            seed
        );
        if (20L * pairs.Count is var enough && permutations < enough)
        {
            terminal.Warn(
                $"Among {pairs.Count} pairs of views, one alone can reach an adjusted p of 0.05 only with --permutations {enough}."
            );
        }

        terminal.Print(RecordJson.Fields(new { Subjects = shared.Length, Pairs = pairs }), writer =>
            TextColumns.Write(
                writer,
                ["first", "second", "Dice of regions", "p", "p (FDR)", "ARI of subjects", "p", "p (FDR)"],
                pairs.Select(pair =>
                    (string[])[$"{pair.First}", $"{pair.Second}", .. Cells(pair.Nodes), .. Cells(pair.Subjects)]
                )
            )
        );
    }

    private static string[] Cells(Agreement agreement) =>
        [$"{agreement.Value:0.000}", Labels.P(agreement.P), Labels.P(agreement.FdrP)];

    private static string[] People(StoredResult result) => StudyOverlap.People(result.Study);

    private static MultiviewModel Model(StoredResult result, int[] nodes, int[] subjects)
    {
        var model = result.Kept<KeptViews>().Result.Model;
        return model with
        {
            Views = Indices.Pick(model.Views, nodes),
            Partitions = [.. model.Partitions.Select(partition => Indices.Pick(partition, subjects))],
        };
    }
}
