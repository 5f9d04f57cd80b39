using System.CommandLine;
using Cica.Methods.Multiview;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class FingerprintCommand : AnalysisCommand
{
    private readonly ConnectivityOptionSet _connectivity = new();
    private readonly SessionsOption _sessions = new();
    private readonly Option<string> _views = new("--views-of")
    {
        Description = "A result of 'cica multiview'. Each of its views is tested too, with its preprocessing.",
        HelpName = "RESULT",
    };
    private readonly Option<FingerprintMeasure> _measure = Parsed.Choice<FingerprintMeasure>(
        "--measure",
        "How scans are compared. With more regions than time points only correlation works, and is the default."
    );
    private readonly Option<int> _permutations = Parsed.Permutations(new FingerprintAnalysis([], []).Permutations);

    public FingerprintCommand()
        : base(
            "fingerprint",
            "Find each participant again among the scans of a second visit, by their correlation matrix.",
            "cica fingerprint scans/ --views-of result --out fingerprints"
        ) => AddAll([_views, _sessions, _measure, _permutations, .. _connectivity.All]);

    protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var views = parse.GetValue(_views) is { } path ? SavedViews.Open(path) : null;
        var analysis = new FingerprintAnalysis([], [])
        {
            Connectivity = _connectivity.Read(parse, views?.Analysis.Connectivity),
            Views = views?.Fit.Model.Views,
            Measure = parse.GetValue(_measure),
            Permutations = parse.GetValue(_permutations),
        };
        var reading = Check(parse, analysis);
        var sessions = _sessions.Read(parse);

        await using var run = await StartAsync(parse, terminal, cancellation);
        var study = run.Load(Inputs(parse), reading);
        if (views is not null && !views.Regions.SequenceEqual(study.Space.Names))
        {
            throw new InputException(
                $"{views.Result.Folder}: its {views.Regions.Count} regions are not the {study.Variables} of these scans. Read both with the same --mask and --atlas."
            );
        }

        analysis = analysis.WithVisitsOf(study, sessions?.For(study));
        bool isMeasureChosen = parse.GetResult(_measure) is { Implicit: false };
        await run.FinishAsync(study, isMeasureChosen ? analysis : analysis.WithUsableMeasure(study));
    }
}
