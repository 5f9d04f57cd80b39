using System.CommandLine;
using Cica.Formats;
using Cica.Methods;

namespace Cica.Cli;

/// <summary>
/// A command that runs one analysis on its inputs. Each goes the same way from top to bottom: it makes the analysis from
/// its options and checks it, starts a run, loads the study, and finishes the run.
/// </summary>
internal abstract class AnalysisCommand : CicaCommand
{
    private readonly Argument<string[]> _inputs = StudyOptionSet.Inputs();
    private readonly StudyOptionSet _study = new();
    private readonly RunOptionSet _run;

    protected AnalysisCommand(string name, string description, string example)
        : base(name, description, example)
    {
        _run = new RunOptionSet($"cica-{name}");
        Add(_inputs);
        AddGroups([.. _study.Groups, .. _run.Groups]);
    }

    protected string[] Inputs(ParseResult parse) => parse.GetRequiredValue(_inputs);

    /// <summary>Checks an analysis and the options for reading, and gives those with which to load its study.</summary>
    protected StudyOptions Check(ParseResult parse, Analysis analysis)
    {
        analysis.Check();
        var reading = analysis.Reading(_study.Read(parse));
        reading.Validate();
        return reading;
    }

    protected Task<AnalysisRun> StartAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation) =>
        _run.StartAsync(parse, terminal, cancellation);
}
