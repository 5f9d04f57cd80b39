using System.CommandLine;
using Cica.Methods.Multiview;

namespace Cica.Cli;

internal sealed class MultiviewCommand : AnalysisCommand
{
    private static readonly MultiviewAnalysis Defaults = new();

    private readonly ConnectivityOptionSet _connectivity = new();
    private readonly Option<string[]> _whitenWith = new("--whiten-with")
    {
        Description = "More subjects to take the whitening mean over, so that two fits can be compared.",
        HelpName = "INPUT",
    };
    private readonly Option<int> _starts = Parsed.Value(
        "--starts",
        "N",
        "The number of random starts.",
        Defaults.Starts
    );
    private readonly Option<bool> _noReseed = new("--no-reseed")
    {
        Description = "Run the paper's plain search, which is quicker but more often misses the best solution.",
    };
    private readonly Option<bool> _singleView = new("--single-view")
    {
        Description = "Hold all regions in one view, for one clustering of the subjects.",
    };
    private readonly Option<ModelChoice> _choice = Parsed.Choice<ModelChoice>(
        "--select",
        "Report the solution with the largest posterior, or the one of the best five that agrees most with the others."
    );
    private readonly Option<Concentrations> _alpha = Parsed.Option(
        "--alpha",
        "X|X,X,X",
        "How readily the priors open a new view, node cluster and subject cluster.",
        ReadConcentrations,
        "1"
    );
    private readonly Option<int> _permutations = Parsed.Permutations(Defaults.Permutations);

    public MultiviewCommand()
        : base(
            "multiview",
            "Find several clusterings of the subjects, each on its own set of regions, from their correlation matrices.",
            "cica multiview regions/ --whiten --regularize 0.05 --out result"
        ) =>
        AddAll([.. _connectivity.All, _whitenWith, _starts, _noReseed, _singleView, _choice, _alpha, _permutations]);

    protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var analysis = new MultiviewAnalysis
        {
            Connectivity = _connectivity.Read(parse),
            Starts = parse.GetValue(_starts),
            Reseed = !parse.GetValue(_noReseed),
            SingleView = parse.GetValue(_singleView),
            Choice = parse.GetValue(_choice),
            Concentrations = parse.GetRequiredValue(_alpha),
            Permutations = parse.GetValue(_permutations),
        };
        var reading = Check(parse, analysis);

        await using var run = await StartAsync(parse, terminal, cancellation);
        var study = run.Load(Inputs(parse), reading);
        if (parse.Given(_whitenWith) is { } inputs)
        {
            var others = run.Load(inputs, reading);
            analysis = analysis with { Connectivity = analysis.Connectivity.WhitenedWith(others, study) };
        }

        await run.FinishAsync(study, analysis);
    }

    private static Concentrations ReadConcentrations(string text) =>
        text.Split(',').Select(part => Parsed.Number("--alpha", part)).ToArray() switch
        {
            [> 0 and var all] => new(all, all, all),
            [> 0 and var view, > 0 and var node, > 0 and var subject] => new(view, node, subject),
            _ => throw new InputException($"--alpha: '{text}' is not one number or three, each above 0."),
        };
}
