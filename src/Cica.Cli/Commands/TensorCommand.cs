using System.CommandLine;
using Cica.Methods.Ica;
using Cica.Methods.Tensor;

namespace Cica.Cli;

internal sealed class TensorCommand : AnalysisCommand
{
    private static readonly TensorAnalysis Defaults = new([1]);

    private readonly Option<int[]> _components = Parsed.Range("--components", "The number of components.").Also("-q");
    private readonly Option<TensorMethod> _method = Parsed.Choice<TensorMethod>(
        "--method",
        "How the components are estimated."
    );
    private readonly Option<TensorStart> _init = Parsed.Choice<TensorStart>(
        "--init",
        "Whether PARAFAC begins from tensor PICA or at random."
    );
    private readonly Option<int> _starts = Parsed.Value(
        "--starts",
        "N",
        "The number of starts, of which the best is kept.",
        Defaults.Starts
    );
    private readonly Option<double> _penalty = Parsed.Value(
        "--penalty",
        "X",
        "The penalty's weight, as a multiple of variables x noise variance.",
        Defaults.Penalty
    );
    private readonly Option<double?> _lambda = Parsed.OptionalNumber(
        "--lambda",
        "The penalty's weight in squared units of the data, in place of --penalty."
    );
    private readonly Option<bool> _compress = new("--compress")
    {
        Description = "Save time by fitting only the leading Q + 10 principal components over time.",
    };
    private readonly Option<bool> _noCenter = Parsed.NoCenter();
    private readonly Option<bool> _trim = new("--trim")
    {
        Description = "Cut every subject to the length of the shortest.",
    };
    private readonly Option<int> _maxSweeps = Parsed.Value(
        "--max-iter",
        "N",
        "The most iterations from one start.",
        Defaults.MaxSweeps
    );
    private readonly Option<double> _tolerance = Parsed.Value(
        "--tol",
        "X",
        "A start stops when an iteration changes its objective by less than this share.",
        Defaults.Tolerance
    );
    private readonly Option<TensorSpread> _spread = Parsed.Choice<TensorSpread>(
        "--spread",
        "Whether several silos divide the starts or the subjects between them."
    );
    private readonly Option<string[]> _references = new("--reference")
    {
        Description = "A table of time courses to rank the components by.",
        HelpName = "FILE",
    };
    private readonly Option<string[]> _events = new("--events")
    {
        Description = "A BIDS events table to rank the components by. All subjects must share its timing.",
        HelpName = "FILE",
    };

    public TensorCommand()
        : base(
            "tensor",
            "Find one set of maps and time courses for a group that did the same task, with a loading for each subject.",
            "cica tensor scans/ -q 2:6 --mask brain.nii.gz --out result"
        )
    {
        _components.Required = true;
        AddAll(
            _components,
            _method,
            _init,
            _starts,
            _penalty,
            _lambda,
            _compress,
            _noCenter,
            _trim,
            _maxSweeps,
            _tolerance,
            _spread,
            _references,
            _events
        );
    }

    protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var analysis = new TensorAnalysis(parse.GetRequiredValue(_components))
        {
            Method = parse.GetValue(_method),
            Start = parse.GetValue(_init),
            Starts = parse.GetValue(_starts),
            Penalty = parse.GetValue(_penalty),
            Lambda = parse.GetValue(_lambda),
            Compress = parse.GetValue(_compress),
            Center = !parse.GetValue(_noCenter),
            MaxSweeps = parse.GetValue(_maxSweeps),
            Tolerance = parse.GetValue(_tolerance),
            Spread = parse.GetValue(_spread),
        };
        var reading = Check(parse, analysis);
        var tables = new ReferenceTables(parse.GetValue(_references) ?? [], parse.GetValue(_events) ?? []);
        tables.Check(reading);

        await using var run = await StartAsync(parse, terminal, cancellation);
        var study = run.Load(Inputs(parse), reading);
        if (parse.GetValue(_trim))
        {
            study = study.Trimmed();
        }

        await run.FinishAsync(study, analysis.WithReferences(tables, study));
    }
}
