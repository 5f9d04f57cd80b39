using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Multiview;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class CompareCommand : CicaCommand
{
    private readonly Argument<string> _first = new("FIRST") { Description = "A result of 'cica multiview'." };
    private readonly Argument<string> _second = new("SECOND")
    {
        Description = "Another, of the same people and regions.",
    };
    private readonly Option<int> _permutations = Parsed.Permutations(1000);
    private readonly Option<long> _seed = Parsed.Seed();

    public CompareCommand()
        : base(
            "compare",
            "Test which views of two multiview fits share their regions, and their clusters of subjects.",
            "cica compare visit-1 visit-2"
        )
    {
        Add(_first);
        Add(_second);
        AddAll(_permutations, _seed);
    }

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var (first, second) = (
            StoredResult.Open(parse.GetRequiredValue(_first), "multiview"),
            StoredResult.Open(parse.GetRequiredValue(_second), "multiview")
        );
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
            parse.GetValue(_permutations),
            parse.GetValue(_seed)
        );
        if (20L * pairs.Count is var enough && parse.GetValue(_permutations) < enough)
        {
            terminal.Warn(
                $"Among {pairs.Count} pairs of views, one alone can reach an adjusted p of 0.05 only with --permutations {enough}."
            );
        }

        terminal.Print(
            RecordJson.Fields(new { Subjects = shared.Length, Pairs = pairs }),
            writer =>
                TextColumns.Write(
                    writer,
                    ["first", "second", "Dice of regions", "p", "p (FDR)", "ARI of subjects", "p", "p (FDR)"],
                    pairs.Select(pair =>
                        (string[])[$"{pair.First}", $"{pair.Second}", .. Cells(pair.Nodes), .. Cells(pair.Subjects)]
                    )
                )
        );
        return Task.CompletedTask;
    }

    private static string[] Cells(Agreement agreement) =>
        [$"{agreement.Value:0.000}", Labels.P(agreement.P), Labels.P(agreement.FdrP)];

    /// <summary>Scans of two visits have different ids, so the participants stand in where each has one scan.</summary>
    private static string[] People(StoredResult result) =>
        result.Study.Subjects.Select(subject => subject.Participant ?? subject.Id).Distinct().ToArray() is var people
        && people.Length == result.Study.Subjects.Count
            ? people
            : result.Study.Ids;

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
