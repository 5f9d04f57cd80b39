using System.CommandLine;
using Cica.Methods.Clusterwise;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class SeparationCommand : CicaCommand
{
    private readonly ModelOptionSet _model = new();
    private readonly Option<int> _folds = Parsed.Value(
        "--folds",
        "N",
        "The folds in which subjects are held out.",
        SeparationAnalysis.DefaultFolds
    );
    private readonly Option<long?> _seed = new("--seed")
    {
        Description = "Decides every random choice. [default: the fit's]",
        HelpName = "N",
    };
    private readonly EngineOptionSet _engine = new();

    public SeparationCommand()
        : base(
            "separation",
            "Test whether a model's clusters are separate groups or slices of a continuum, and how they differ.",
            "cica separation result -q 10 -r 3"
        )
    {
        Add(_model.Result);
        AddAll([.. _model.All, _folds, _seed, .. _engine.All]);
    }

    protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        InputException.ThrowIfBelow(parse.GetValue(_folds), 2, "--folds");
        var chosen = _model.Read(parse);
        var result = chosen.RequireResult();
        var model = chosen.Model.Fit;
        var alike = new StoredFit(result).Models.Where(other => other.Size.Components == model.Size.Components);
        var analysis = SeparationAnalysis.Of(model, []) with
        {
            Partitions = [.. alike.Select(other => other.Partition)],
            Preprocessing = chosen.Model.Preprocessing,
            Folds = parse.GetValue(_folds),
            Seed = parse.GetValue(_seed) ?? (long)result.Json["seed"]!,
        };

        // An earlier test of this model is replaced: that is what bringing the result up to date means.
        var destination = new Destination(result.PathOf(SeparationOutput.FolderOf(model.Size)), force: true);
        await using var engine = await _engine.OpenAsync(parse, terminal, destination.FullPath, cancellation);
        var study = engine.Reload(result, cancellation);
        var test = await engine.RunAsync(study, analysis, cancellation);
        using var draft = new ResultFolder(destination, cancellation);
        var stored = await ResultWriter.WriteAsync(
            draft,
            study.Description,
            analysis,
            test,
            report: null,
            engine.Threads
        );
        SeparationOutput.Record(result, test);
        engine.DropCheckpoint();
        terminal.Print(stored);
    }
}
