using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Clusterwise;
using Cica.Reports;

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
        string[]? inputs = parse.GetValue(_inputs) is [_, ..] named ? named : null;
        var reading = _study.Read(parse);
        if (inputs is null && _study.FirstGiven(parse) is { } unused)
        {
            terminal.Warn(
                $"Without inputs the model's own subjects are read just as they were, so {unused} has no effect. Name the scans to use it."
            );
        }

        Study LoadNew(Engine engine, StudyRecipe? recipe, VariableSpace space, VariableScreening screening)
        {
            var options = recipe?.Repeat(inputs!, reading) ?? reading;
            if (recipe?.Departures(options).ToArray() is [_, ..] flags)
            {
                terminal.Warn(
                    $"The model's own subjects were read with other {Phrase.List(flags)}, so the losses are not comparable. Leave that out to repeat the model's cleaning."
                );
            }

            return engine.Load(inputs!, options with { Space = space, Screening = screening }, cancellation);
        }

        if (OpenViews(parse) is { } views)
        {
            (Study, Analysis) PrepareViews(Engine engine)
            {
                Study Load(VariableScreening screening) =>
                    LoadNew(engine, StudyRecipe.Of(views.Study), views.Study.Space, screening);
                return ViewPrediction.Prepare(views, engine, inputs is null ? null : Load, cancellation);
            }

            return _flow.RunAsync(parse, terminal, PrepareViews, cancellation);
        }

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
            var study = inputs is null
                ? engine.Reload(chosen.RequireResult(), cancellation)
                : LoadNew(engine, RecipeOf(chosen), chosen.Space, VariableScreening.Shared);
            return (study, analysis);
        }

        return _flow.RunAsync(parse, terminal, Prepare, cancellation);
    }

    /// <summary>An older model does not say how it was read, but its result folder does.</summary>
    private static StudyRecipe? RecipeOf(ChosenModel chosen)
    {
        if (chosen.Model.Reading is { } stored)
        {
            return StudyRecipe.FromBytes(stored, chosen.Path);
        }

        return chosen.Result is { } result ? StudyRecipe.Of(result.Study) : null;
    }

    /// <summary>The result, if it is a multiview fit and new subjects are to be placed in its views.</summary>
    private StoredResult? OpenViews(ParseResult parse)
    {
        string path = parse.GetRequiredValue(_model.Result);
        if (_backproject || !StoredResult.IsResultFolder(path))
        {
            return null;
        }

        return StoredResult.Open(path) is { Command: "multiview" } views ? views : null;
    }
}
