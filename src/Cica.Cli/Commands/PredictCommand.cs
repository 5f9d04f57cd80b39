using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Clusterwise;

namespace Cica.Cli;

/// <summary><c>cica predict</c>, and <c>cica backproject</c>, which goes one regression further.</summary>
internal sealed class PredictCommand : CicaCommand
{
    private readonly Argument<string[]> _inputs = new("INPUT")
    {
        Description = "The subjects. [default: those that the model was fitted to]",
        Arity = ArgumentArity.ZeroOrMore,
    };
    private readonly ModelOptionSet _model = new();
    private readonly StudyOptionSet _study = new();
    private readonly AnalysisFlow _flow;
    private readonly bool _backproject;

    private PredictCommand(string name, string description, string example, bool backproject)
        : base(name, description, example)
    {
        (_flow, _backproject) = (new AnalysisFlow($"cica-{name}"), backproject);
        Add(_model.Result);
        Add(_inputs);
        AddAll([.. _model.All, .. _study.WithoutVariables, .. _flow.All]);
    }

    public static PredictCommand Predict() =>
        new(
            "predict",
            "Assign new subjects to the clusters of a saved model.",
            "cica predict result new-scans/ --out new",
            backproject: false
        );

    public static PredictCommand Backproject() =>
        new(
            "backproject",
            "Give each subject its own maps, by dual regression.",
            "cica backproject result --out subject-maps",
            backproject: true
        );

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var chosen = _model.Read(parse);
        var analysis = new PredictAnalysis(
            [.. chosen.Model.Fit.Networks.Select(networks => networks.Maps)],
            chosen.Model.Preprocessing
        )
        {
            Backproject = _backproject,
        };
        (Study, Analysis) Prepare(Engine engine)
        {
            if (parse.GetValue(_inputs) is not [_, ..] inputs)
            {
                return (engine.Reload(chosen.RequireResult(), cancellation), analysis);
            }

            var (reading, before) = (_study.Read(parse), chosen.Result?.Study.Source?.Options);
            if (
                before is not null
                && (before.Detrend, before.Confounds.Count > 0) != (reading.Detrend, reading.Confounds.Count > 0)
            )
            {
                terminal.Warn(
                    "The model's own subjects were read with other --confounds or --detrend. Repeat them here, or the losses will not be comparable."
                );
            }

            return (
                engine.Load(
                    inputs,
                    reading with
                    {
                        Space = chosen.Space,
                        Layout = reading.Layout ?? before?.Layout,
                    },
                    cancellation
                ),
                analysis
            );
        }

        return _flow.RunAsync(parse, terminal, Prepare, cancellation);
    }
}
