using System.CommandLine;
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
    private readonly Option<int> _permutations = Parsed.Permutations(new ComparisonOptions().Permutations);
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
        var options = new ComparisonOptions
        {
            Permutations = parse.GetValue(_permutations),
            Seed = parse.GetValue(_seed),
        };
        options.Check();
        if (SavedResult.Exists(first) && SavedResult.Open(first).Command == "multiview")
        {
            CompareViews(SavedViews.Open(first), SavedViews.Open(second), options, terminal);
        }
        else
        {
            terminal.Print(_model.Open(parse, first).Compare(_model.Open(parse, second), options));
        }

        return Task.CompletedTask;
    }

    private static void CompareViews(SavedViews first, SavedViews second, ComparisonOptions options, Terminal terminal)
    {
        var comparison = first.Compare(second, options);
        terminal.Print(comparison);
        try
        {
            first.SaveComparison(comparison.Value);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            terminal.Warn(
                $"{first.Result.Folder}: this folder is not writable, so its report does not show the comparison."
            );
        }
    }
}
