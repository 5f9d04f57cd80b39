using System.CommandLine;
using Cica.Formats;
using Cica.Methods;

namespace Cica.Cli;

/// <summary>Reads the command's inputs, or else those that are given.</summary>
internal delegate Study StudyLoad(StudyOptions options, string[]? inputs = null);

/// <summary>A command that reads a study from its inputs and runs one analysis on it.</summary>
internal abstract class AnalysisCommand : CicaCommand
{
    private readonly Argument<string[]> _inputs = StudyOptionSet.Inputs();
    private readonly StudyOptionSet _study = new();
    private readonly AnalysisFlow _flow;

    protected AnalysisCommand(string name, string description, string example)
        : base(name, description, example)
    {
        _flow = new AnalysisFlow($"cica-{name}");
        Add(_inputs);
        AddAll([.. _study.All, .. _flow.All]);
    }

    /// <summary>Checks the command's own options, reads the study, and makes the analysis. Its seed is set by the caller.</summary>
    /// <param name="parse">The command line.</param>
    /// <param name="reading">What it says about reading the study.</param>
    /// <param name="load">Reads the inputs.</param>
    protected abstract (Study, Analysis) Prepare(ParseResult parse, StudyOptions reading, StudyLoad load);

    protected sealed override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation) =>
        _flow.RunAsync(
            parse,
            terminal,
            engine =>
                Prepare(parse, _study.Read(parse), (options, inputs) =>
                    engine.Load(inputs ?? parse.GetRequiredValue(_inputs), options, cancellation)
                ),
            cancellation
        );
}
