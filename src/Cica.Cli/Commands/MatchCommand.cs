using System.CommandLine;
using Cica.Methods.Clusterwise;

namespace Cica.Cli;

internal sealed class MatchCommand : CicaCommand
{
    private readonly ModelOptionSet _model = new();
    private readonly Option<int?> _reference = new("--reference")
    {
        Description = "The cluster whose maps are the reference. [default: 1]",
        HelpName = "N",
    };
    private readonly Option<string> _template = new("--template")
    {
        Description = "Reference maps, or an atlas of labels, in place of a cluster.",
        HelpName = "FILE",
    };
    private readonly Option<bool> _oneToOne = new("--one-to-one")
    {
        Description =
            "Use each component once, for the largest total congruence. Between clusters this is the default.",
    };
    private readonly Option<bool> _best = new("--best")
    {
        Description =
            "Give each reference map its most congruent component, as the paper does. For templates this is the default.",
    };

    public MatchCommand()
        : base(
            "match",
            "Pair each cluster's components with those of one cluster or with templates, and say which differ.",
            "cica match result --template yeo7.nii.gz"
        )
    {
        Add(_model.Result);
        AddAll([.. _model.All, _reference, _template, _oneToOne, _best]);
    }

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        bool oneToOne = parse.GetValue(_oneToOne);
        bool best = parse.GetValue(_best);
        if (oneToOne && best)
        {
            throw new InputException("--one-to-one and --best are two ways to pair components. Give one of them.");
        }

        var options = new MatchOptions
        {
            Reference = parse.GetValue(_reference),
            Template = parse.GetValue(_template),
            OneToOne = oneToOne || best ? oneToOne : null,
        };
        terminal.Print(_model.Open(parse).Match(options));
        return Task.CompletedTask;
    }
}
