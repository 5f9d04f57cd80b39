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
        string[] people = People(first);
        int[] nodes = Indices.Find(first.Study.Space.Names, second.Study.Space.Names);
        int[] subjects = Indices.Find(people, People(second));
        int[] shared = Indices.Where(subjects.Length, subject => subjects[subject] >= 0);
        bool sameNodes = nodes.Length == second.Study.Space.Count && !nodes.Contains(-1);
        if (!sameNodes || shared.Length < 2)
        {
            throw new InputException(
                $"{first.Folder} and {second.Folder} do not have the same {(sameNodes ? "subjects" : "regions")}. Compare fits of the same people and regions."
            );
        }

        string[] unshared = [.. people.Union(People(second)).Except(Indices.Pick(people, shared))];
        if (unshared.Length > 0)
        {
            terminal.Warn($"These subjects are in one fit only, and are left out: {Phrase.List(unshared)}.");
        }

        var pairs = ViewComparison.Of(
            Model(first, Indices.All(nodes.Length), shared),
            Model(second, nodes, Indices.Pick(subjects, shared)),
            permutations,
            seed
        );
        long enough = 20L * pairs.Count;
        if (permutations < enough)
        {
            terminal.Warn(
                $"Among {pairs.Count} pairs of views, one alone can reach an adjusted p of 0.05 only with --permutations {enough}."
            );
        }

        var comparison = new KeptComparison
        {
            Other = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(second.Folder))),
            Subjects = shared.Length,
            Pairs = pairs,
        };
        terminal.Print(RecordJson.Fields(comparison), comparison.Summarize);
        try
        {
            comparison.SaveIn(first);
            HtmlReport.Refresh(first);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            terminal.Warn($"{first.Folder}: this folder is not writable, so its report does not show the comparison.");
        }
    }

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
