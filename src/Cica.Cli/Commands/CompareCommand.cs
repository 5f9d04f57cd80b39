using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Clusterwise;
using Cica.Methods.Validation;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class CompareCommand : CicaCommand
{
    private readonly Argument<string> _first = new("FIRST")
    {
        Description = "A result of 'cica fit' or a model's folder in it; or a result of 'cica multiview'.",
    };
    private readonly Argument<string> _second = new("SECOND") { Description = "Another of the same command." };
    private readonly ModelOptionSet _model = new();
    private readonly Option<int> _permutations = Parsed.Permutations(1000);
    private readonly Option<long> _seed = Parsed.Seed();

    public CompareCommand()
        : base(
            "compare",
            "See how far two fits agree: in their clusters of subjects, and in their networks or views.",
            "cica compare visit-1 visit-2\ncica compare result/Q10_R3 result/Q15_R3"
        )
    {
        Add(_first);
        Add(_second);
        AddAll([.. _model.All, _permutations, _seed]);
    }

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        string first = parse.GetRequiredValue(_first);
        string second = parse.GetRequiredValue(_second);
        int permutations = parse.GetValue(_permutations);
        long seed = parse.GetValue(_seed);
        Repeats.CheckPermutations(permutations);
        if (StoredResult.IsResultFolder(first) && StoredResult.Open(first) is { Command: "multiview" } views)
        {
            ViewComparisonRun.Run(views, StoredResult.Open(second, "multiview"), permutations, seed, terminal);
        }
        else
        {
            var design = new TestDesign { Permutations = permutations, Seed = seed };
            CompareFits(_model.Read(parse, first), _model.Read(parse, second), design, terminal);
        }

        return Task.CompletedTask;
    }

    private static void CompareFits(ChosenModel first, ChosenModel second, TestDesign design, Terminal terminal)
    {
        var firstStudy = first.RequireResult().Study;
        var secondStudy = second.RequireResult().Study;
        int[] variables =
            first.Model.Preprocessing.Temporal == second.Model.Preprocessing.Temporal
                ? StudyOverlap.Variables(first.MapSpace, second.MapSpace)
                : [];
        var replication = Replication.Of(
            first.Model.Fit,
            second.Model.Fit,
            StudyOverlap.Subjects(firstStudy, secondStudy),
            variables,
            design
        );
        if (replication is { Partitions: null, Likeness: null })
        {
            throw new InputException(
                $"{first.Path} and {second.Path} have {Phrase.Count(replication.Subjects, "subject")} and {Phrase.Count(replication.Variables, "variable")} in common, which leaves nothing to compare. "
                    + "Compare fits of the same people, or in the same space."
            );
        }

        terminal.Print(RecordJson.Fields(replication), writer => ReplicationText.Write(writer, replication));
        int same = StudyOverlap.SameScans(firstStudy, secondStudy);
        if (same > 0)
        {
            terminal.Warn(
                $"Both fits read the same files for {Phrase.Count(same, "subject")}, so this is not an independent replication."
            );
        }
    }
}
