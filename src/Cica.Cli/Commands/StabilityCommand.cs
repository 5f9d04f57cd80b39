using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Clusterwise;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class StabilityCommand : CicaCommand
{
    private readonly ModelOptionSet _model = new();
    private readonly Option<int> _subsamples = Parsed.Value("--subsamples", "N", "Refits.", 20);
    private readonly Option<double> _share = Parsed.Value("--share", "X", "The share of the subjects in each.", 0.8);
    private readonly ClusterwiseOptionSet _fit = new();
    private readonly AnalysisFlow _flow = new($"RESULT/MODEL/{StabilityOutput.FolderName}");

    public StabilityCommand()
        : base(
            "stability",
            "Refit a model on subsamples of the subjects, and see which clusters come back. Slices of a continuum do too.",
            "cica stability result -q 5 -r 4"
        )
    {
        Add(_model.Result);
        AddAll([.. _model.All, _subsamples, _share, .. _fit.Search, .. _flow.All]);
    }

    protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var chosen = _model.Read(parse);
        var (result, fit) = (chosen.RequireResult(), chosen.Model.Fit);
        (Study, Analysis) Prepare(Engine engine)
        {
            var study = engine.Reload(result, cancellation);
            var refit = _fit.ReadFit(parse, [fit.Size], chosen.Model.Preprocessing);
            return (
                study,
                new StabilityAnalysis(refit, fit.Partition, parse.GetValue(_subsamples), parse.GetValue(_share))
            );
        }

        if (
            await _flow.RunAsync(
                parse,
                terminal,
                Prepare,
                cancellation,
                result.PathOf(Path.Combine(fit.Size.Name, StabilityOutput.FolderName))
            )
        )
        {
            HtmlReport.Refresh(result);
        }
    }
}
