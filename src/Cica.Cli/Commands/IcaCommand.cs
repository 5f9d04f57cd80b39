using System.CommandLine;
using System.Globalization;
using Cica.Methods.Ica;

namespace Cica.Cli;

internal sealed class IcaCommand : AnalysisCommand
{
    private static readonly IcaAnalysis Defaults = new();

    private readonly Option<IcaMode> _mode = Parsed.Choice<IcaMode>(
        "--mode",
        "Whether the maps or the time courses are independent."
    );
    private readonly Option<IcaAnalysis> _components = Parsed
        .Option(
            "--components",
            "N|kaiser|laplace",
            "The number of components, or the rule that finds it.",
            ReadComponents,
            "kaiser"
        )
        .Also("-q");
    private readonly Option<IcaAlgorithm> _algorithm = Parsed.Choice<IcaAlgorithm>(
        "--algorithm",
        "Whether FastICA finds the components at once or in turn."
    );
    private readonly Option<Contrast> _contrast = Parsed.Choice(
        "--contrast",
        "FastICA's measure of non-Gaussianity.",
        ("logcosh", Contrast.LogCosh),
        ("exp", Contrast.Exp)
    );
    private readonly Option<bool> _differences = new("--difference-filter")
    {
        Description = "Estimate temporal ICA on first differences, as AnalyzeFMRI does.",
    };
    private readonly Option<int> _starts = Parsed.Value(
        "--starts",
        "N",
        "The number of random restarts, which also give each component's stability.",
        Defaults.Restarts
    );
    private readonly Option<string[]> _references = new("--reference")
    {
        Description = "A table of time courses to rank the components by. Give it once, or once for each scan.",
        HelpName = "FILE",
    };
    private readonly Option<string[]> _events = new("--events")
    {
        Description = "A BIDS events table to rank the components by. Give it once, or once for each scan.",
        HelpName = "FILE",
    };
    private readonly Option<ThresholdRule> _threshold = Parsed.Choice<ThresholdRule>(
        "--threshold",
        "How the maps are thresholded."
    );
    private readonly Option<double?> _level = Parsed.OptionalNumber(
        "--level",
        "The threshold's quantile or error rate. [default: 0.95 or 0.05]"
    );
    private readonly Option<double?> _fwhm = Parsed.OptionalNumber(
        "--fwhm",
        "The maps' smoothness in mm, for --threshold random-field."
    );
    private readonly Option<int> _minCluster = Parsed.Value(
        "--min-cluster",
        "N",
        "The fewest voxels in a cluster above the threshold.",
        Defaults.Threshold.MinCluster
    );

    public IcaCommand()
        : base(
            "ica",
            "Run spatial or temporal ICA on single scans.",
            "cica ica sub-01_bold.nii.gz --mode temporal -q 20 --events sub-01_events.tsv --out result"
        ) =>
        AddAll(
            _mode,
            _components,
            _algorithm,
            _contrast,
            _differences,
            _starts,
            _references,
            _events,
            _threshold,
            _level,
            _fwhm,
            _minCluster
        );

    protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var analysis = parse.GetRequiredValue(_components) with
        {
            Mode = parse.GetValue(_mode),
            Algorithm = parse.GetValue(_algorithm),
            Contrast = parse.GetValue(_contrast),
            DifferenceFilter = parse.GetValue(_differences),
            Restarts = parse.GetValue(_starts),
            Threshold = new MapThreshold
            {
                Rule = parse.GetValue(_threshold),
                Level = parse.GetValue(_level),
                Fwhm = parse.GetValue(_fwhm),
                MinCluster = parse.GetValue(_minCluster),
            },
        };
        var reading = Check(parse, analysis);
        var tables = new ReferenceTables(parse.GetValue(_references) ?? [], parse.GetValue(_events) ?? []);
        tables.Check(reading);

        await using var run = await StartAsync(parse, terminal, cancellation);
        var study = run.Load(Inputs(parse), reading);
        await run.FinishAsync(study, analysis.WithReferences(tables, study));
    }

    private static IcaAnalysis ReadComponents(string text)
    {
        if (int.TryParse(text, CultureInfo.InvariantCulture, out int count))
        {
            return Defaults with { Components = count };
        }

        return Defaults with
        {
            Rule = Parsed.Choose("-q, unless it is a number", text, Parsed.Words<DimensionRule>()),
        };
    }
}
