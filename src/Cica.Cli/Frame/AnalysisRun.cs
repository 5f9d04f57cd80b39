using System.Text.Json.Nodes;
using Cica.Formats;
using Cica.Methods;
using Cica.Reports;

namespace Cica.Cli;

/// <summary>What is left of a command once its options are checked: load, plan, run and write.</summary>
internal sealed class AnalysisRun(Engine engine, Terminal terminal, CancellationToken cancellation) : IAsyncDisposable
{
    public required long Seed { get; init; }

    /// <summary>Whether to stop after the plan.</summary>
    public required bool IsDry { get; init; }

    /// <summary>Null if the command does not wait for a result.</summary>
    public required Destination? Destination { get; init; }

    /// <summary>Null for no report.</summary>
    public required ReportOptions? Report { get; init; }

    public Study Load(IReadOnlyList<string> inputs, StudyOptions options) => engine.Load(inputs, options, cancellation);

    /// <summary>Plans the job, runs it, writes its folder and says what came of it.</summary>
    /// <returns>The folder, or null after --dry-run or --detach.</returns>
    public async Task<SavedResult?> FinishAsync<TResult>(Study study, Analysis<TResult> analysis)
        where TResult : class
    {
        analysis = analysis with { Seed = Seed };
        var saving = new SaveOptions { Report = Report?.For(study), Threads = engine.Threads };
        if (IsDry)
        {
            Print(await engine.PlanAsync(study, analysis, cancellation), study);
            return null;
        }

        if (Destination is null)
        {
            var job = await engine.SubmitAsync(study, analysis, cancellation);
            terminal.Print(Json.Fields(new { Job = job.Id }), writer => writer.WriteLine(job.Id));
            return null;
        }

        Destination.ThrowIfHoldsInputs(study);
        var result = await engine.RunAsync(study, analysis, cancellation);
        terminal.Progress("Writing the result", 0);
        var saved = await SavedResult.SaveAsync(Destination, study, analysis, result, saving, cancellation);
        engine.DropCheckpoint();
        terminal.Print(saved);
        return saved;
    }

    public ValueTask DisposeAsync() => engine.DisposeAsync();

    private void Print(JobPlan plan, Study study)
    {
        // Built field by field, since the serializer takes as long to start as a small study takes to read.
        var json = new JsonObject
        {
            ["plan"] = plan.Description,
            ["memory_bytes"] = plan.MemoryBytes,
            ["sample_bytes"] = study.SampleBytes,
            ["samples_on_disk"] = study.IsOnDisk,
            ["seconds"] = plan.Seconds,
        };
        terminal.Print(json, writer =>
        {
            string place = study.IsOnDisk ? "on disk" : "in memory";
            writer.WriteLine(plan.Description);
            writer.WriteLine(
                $"Memory: about {ByteSize.Format(plan.MemoryBytes)} of work, and {ByteSize.Format(study.SampleBytes)} of samples {place}."
            );
            if (plan.Seconds is { } seconds)
            {
                writer.WriteLine($"Time: roughly {ProgressLine.Duration(seconds)}.");
            }
        });
    }
}
