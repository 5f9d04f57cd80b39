using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Clusterwise;

namespace Cica.Cli;

internal sealed class FitCommand : AnalysisCommand
{
    private readonly ClusterwiseOptionSet _options = new();

    private readonly Option<Rotation> _method = Parsed.Choice(
        "--method", "Rotate each cluster's subspace to independent components, or keep its principal ones.", ("fastica", Rotation.FastIca), ("evd", Rotation.Evd));

    public FitCommand()
        : base("fit", "Clusterwise ICA: cluster the subjects and estimate each cluster's networks.", "cica fit scans/ -q 10:20:5 -r 1:5 --mask brain.nii.gz --out result") =>
        AddAll([.. _options.Models, .. _options.Starts, .. _options.Search, _method, .. _options.Preprocessing]);

    protected override Study Load(ParseResult parse, Engine engine, string[] inputs, StudyOptions options, CancellationToken cancellation)
    {
        _options.ReadModels(parse);
        return base.Load(parse, engine, inputs, options, cancellation);
    }

    protected override Analysis Build(ParseResult parse, Study study, Terminal terminal) => new ClusterwiseAnalysis(_options.ReadModels(parse))
    {
        Preprocessing = _options.ReadPreprocessing(parse),
        Starts = _options.ReadStarts(parse, study),
        Search = _options.ReadSearch(parse),
        Rotation = parse.GetValue(_method),
    };
}
