using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Reports;

namespace Cica.Cli;

/// <summary>The way of every analysis: check the output, read the study, run the job, write the folder, say what came of it.</summary>
internal abstract class AnalysisCommand : CicaCommand
{
    private readonly Argument<string[]> _inputs = StudyOptionSet.Inputs();
    private readonly Option<long> _seed = Parsed.Seed();
    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Read the study, print how the job would run, and stop." };
    private readonly Option<bool> _noReport = new("--no-report") { Description = "Write no report.html." };
    private readonly StudyOptionSet _study = new();
    private readonly EngineOptionSet _engine = new();
    private readonly OutputOptionSet _output;

    protected AnalysisCommand(string name, string description, string example)
        : base(name, description, example)
    {
        _output = new OutputOptionSet($"cica-{name}");
        Add(_inputs);
        AddAll([.. _output.All, _noReport, _seed, .. _study.All, .. _engine.All, _dryRun]);
    }

    /// <summary>The analysis that the command line asks for. Its seed is set by the caller.</summary>
    protected abstract Analysis Build(ParseResult parse, Study study, Terminal terminal);

    /// <summary>Reads the study. A command overrides this to change the options, or to check its own first.</summary>
    protected virtual Study Load(ParseResult parse, Engine engine, string[] inputs, StudyOptions options, CancellationToken cancellation) =>
        engine.Load(inputs, options, cancellation);

    protected sealed override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var destination = parse.GetValue(_dryRun) ? null : _output.Read(parse);
        await using var engine = await _engine.OpenAsync(parse, terminal, destination?.FullPath ?? "", cancellation);
        var study = Load(parse, engine, parse.GetRequiredValue(_inputs), _study.Read(parse), cancellation);
        var analysis = Build(parse, study, terminal) with { Seed = parse.GetValue(_seed) };
        if (destination is null)
        {
            PrintPlan(await engine.PlanAsync(study, analysis, cancellation), study, terminal);
            return;
        }

        destination.ThrowIfHoldsInputs(study.Description);
        object result = await engine.RunBoxedAsync(study, analysis, cancellation);
        terminal.Progress("Writing the result", 0);
        using var folder = new ResultFolder(destination, cancellation);
        var stored = await ResultWriter.WriteAsync(folder, study.Description, analysis, result, engine.Threads);
        engine.DropCheckpoint();
        terminal.Print(stored);
    }

    private static void PrintPlan(JobPlan plan, Study study, Terminal terminal)
    {
        long samples = study.Samples.Sum(subject => subject.ByteCount);
        bool mapped = study.Samples.Any(subject => subject.IsMapped);
        var json = RecordJson.Fields(new { Plan = plan.Description, plan.MemoryBytes, SampleBytes = samples, SamplesOnDisk = mapped, plan.Seconds });
        terminal.Print(json, writer =>
        {
            writer.WriteLine(plan.Description);
            writer.WriteLine($"Memory: about {ByteSize.Format(plan.MemoryBytes)} of work, and {ByteSize.Format(samples)} of samples {(mapped ? "on disk" : "in memory")}.");
            if (plan.Seconds is { } seconds)
            {
                writer.WriteLine($"Time: roughly {ProgressLine.Duration(seconds)}.");
            }
        });
    }
}
