using System.CommandLine;
using Cica.Formats;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class DemoCommand : CicaCommand
{
    private readonly Option<long> _seed = Parsed.Seed();
    private readonly OutputOptionSet _output = new("cica-demo");
    private readonly EngineOptionSet _engine = new();

    public DemoCommand()
        : base(
            "demo",
            "Simulate a small study of brain scans, fit it, and see how well the truth is found.",
            "cica demo --out demo"
        ) =>
        AddGroups(
            new OptionGroup(OptionTopic.Everyday, [.. _output.All, _seed]),
            new OptionGroup(OptionTopic.Running, _engine.All)
        );

    protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var destination = _output.Read(parse);
        await using var engine = await _engine.OpenAsync(parse, terminal, destination.FullPath, cancellation);
        using var demo = new DemoStudy(destination, parse.GetValue(_seed), cancellation);
        var truth = demo.Truth;
        terminal.Note(
            $"Simulating {truth.Subjects} scans in {truth.Clusters} clusters, each with {truth.Components} networks under {100 * truth.Noise:0}% noise."
        );
        string scans = demo.WriteScans(terminal.Counter("Simulating"));
        var study = engine.Load([scans], new StudyOptions(), cancellation);
        var result = await engine.RunAsync(study, demo.Analysis, cancellation);
        var saved = await demo.SaveAsync(study, result, engine.Threads);
        engine.DropCheckpoint();

        var recovery = demo.Score(result);
        string verdict = $"""

            The truth has {truth.Clusters} clusters and {truth.Components} components. Against it, the selected model has
              an adjusted Rand index of {recovery.AdjustedRandIndex:0.000} (1 is the true partition, 0 is chance), and
              networks with a mean correlation of {recovery.MapCorrelation:0.000} with the true ones.
            The simulated scans are in {Path.Combine(destination.Name, DemoStudy.StudyFolder)}.
            """;
        terminal.Print(saved, writer => writer.WriteLine(verdict));
    }
}
