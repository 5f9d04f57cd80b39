using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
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

    protected override (Study, Analysis) Prepare(ParseResult parse, StudyOptions reading, StudyLoad load)
    {
        Repeats.CheckPermutations(parse.GetValue(_permutations));
        var fit = parse.GetValue(_views) is { } path ? StoredResult.Open(path, "multiview") : null;
        var kept = fit?.Kept<KeptViews>();
        var (connectivity, sessionsOf) = (_connectivity.Read(parse, kept?.Options.Connectivity), _sessions.Read(parse));
        var study = load(_connectivity.Reading(parse, reading));
        if (fit is not null && !fit.Study.Space.Names.SequenceEqual(study.Description.Space.Names))
        {
            throw new InputException(
                $"{fit.Folder}: its {fit.Study.Space.Count} regions are not the {study.Variables} of these scans. Read both with the same --mask and --atlas."
            );
        }

        int[] scans = SessionGrid.Of(sessionsOf(study), study.Ids, mostVisits: 2)?.Scans
            ?? throw new InputException(
                "Fingerprints need two or more participants with the same two visits. Name the files like sub-1_ses-2, or give --sessions."
            );
        var analysis = new FingerprintAnalysis(
            [.. scans.Chunk(2).Select(pair => pair[0])],
            [.. scans.Chunk(2).Select(pair => pair[1])]
        )
        {
            Connectivity = connectivity,
            Views = kept?.Result.Model.Views,
            Measure = parse.GetValue(_measure),
            Permutations = parse.GetValue(_permutations),
        };
        var shape = new StudyShape(study.Ids, [.. study.Samples.Select(scan => scan.Times)], study.Variables);
        bool chosen = parse.GetResult(_measure) is { Implicit: false };
        if (chosen || connectivity.LengthOf(shape) is null || analysis.CanMeasure(shape))
        {
            return (study, analysis);
        }

        return (
            study.WithWarning(
                "With more regions than time points the Wishart density is undefined, so the scans were matched by plain correlation."
            ),
            analysis with
            {
                Measure = FingerprintMeasure.Correlation,
            }
        );
    }
}
