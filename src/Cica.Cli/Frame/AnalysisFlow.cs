using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Reports;

namespace Cica.Cli;

/// <summary>The way of every analysis: check the output, read the study, run the job, write the folder, say what came of it.</summary>
/// <param name="defaultOut">Where the result goes without --out, as help shows it.</param>
internal sealed class AnalysisFlow(string defaultOut)
{
    private readonly Option<long> _seed = Parsed.Seed();
    private readonly Option<bool> _dryRun = new("--dry-run")
    {
        Description = "Read the study, print how the job would run, and stop.",
    };
    private readonly Option<bool> _detach = new("--detach")
    {
        Description = "With --connect: submit the job, print its id and leave. See 'cica jobs'.",
    };
    private readonly EngineOptionSet _engine = new();
    private readonly OutputOptionSet _output = new(defaultOut);
    private readonly ReportOptionSet _report = new();

    public IEnumerable<Option> All => [.. _output.All, .. _report.All, _seed, .. _engine.All, _detach, _dryRun];

    /// <param name="parse">The command line.</param>
    /// <param name="terminal">Where to speak.</param>
    /// <param name="prepare">Reads the study, while the silo starts, and says what to do with it.</param>
    /// <param name="cancellation">The interrupt.</param>
    /// <param name="folder">The default for --out, where that depends on the command line.</param>
    /// <returns>Whether a result folder was written.</returns>
    public async Task<bool> RunAsync(
        ParseResult parse,
        Terminal terminal,
        Func<Engine, (Study, Analysis)> prepare,
        CancellationToken cancellation,
        string? folder = null
    )
    {
        bool detach = parse.GetValue(_detach);
        if (detach && !_engine.IsRemote(parse))
        {
            throw new InputException(
                "--detach needs --connect, since a local job ends with its command. To interrupt one and go on later, use --resume."
            );
        }

        var destination = detach || parse.GetValue(_dryRun) ? null : _output.Read(parse, folder);
        var report = _report.Read(parse);
        await using var engine = await _engine.OpenAsync(parse, terminal, destination?.FullPath ?? "", cancellation);
        var (study, analysis) = prepare(engine);
        report = report?.For(study.Description);
        analysis = analysis with { Seed = parse.GetValue(_seed) };
        if (parse.GetValue(_dryRun))
        {
            PrintPlan(await engine.PlanAsync(study, analysis, cancellation), study, terminal);
        }
        else if (destination is null)
        {
            var job = await engine.SubmitAsync(study, analysis, cancellation);
            terminal.Print(RecordJson.Fields(new { Job = job.Id }), writer => writer.WriteLine(job.Id));
        }
        else
        {
            destination.ThrowIfHoldsInputs(study.Description);
            object result = await engine.RunBoxedAsync(study, analysis, cancellation);
            terminal.Progress("Writing the result", 0);
            using var draft = new ResultFolder(destination, cancellation);
            var stored = await ResultWriter.WriteAsync(
                draft,
                study.Description,
                analysis,
                result,
                report,
                engine.Threads
            );
            engine.DropCheckpoint();
            terminal.Print(stored);
        }

        return destination is not null;
    }

    private static void PrintPlan(JobPlan plan, Study study, Terminal terminal)
    {
        long samples = study.Samples.Sum(subject => subject.ByteCount);
        bool mapped = study.Samples.Any(subject => subject.IsMapped);
        var json = RecordJson.Fields(
            new
            {
                Plan = plan.Description,
                plan.MemoryBytes,
                SampleBytes = samples,
                SamplesOnDisk = mapped,
                plan.Seconds,
            }
        );
        terminal.Print(json, writer =>
        {
            writer.WriteLine(plan.Description);
            writer.WriteLine(
                $"Memory: about {ByteSize.Format(plan.MemoryBytes)} of work, and {ByteSize.Format(samples)} of samples {(mapped ? "on disk" : "in memory")}."
            );
            if (plan.Seconds is { } seconds)
            {
                writer.WriteLine($"Time: roughly {ProgressLine.Duration(seconds)}.");
            }
        });
    }
}
