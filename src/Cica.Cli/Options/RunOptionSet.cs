using System.CommandLine;

namespace Cica.Cli;

/// <summary>The options that every analysis shares: its seed, where it runs, and where its result goes.</summary>
/// <param name="defaultOut">Where the result goes without --out, as help shows it.</param>
internal sealed class RunOptionSet(string defaultOut)
{
    private readonly Option<long> _seed = Parsed.Seed();
    private readonly Option<bool> _dryRun = new("--dry-run")
    {
        Description = "Read the study, print how the job would run, and stop.",
    };
    private readonly Option<bool> _detach = new("--detach")
    {
        Description = "With --connect: submit the job and print its id, without waiting for it. See 'cica jobs'.",
    };
    private readonly EngineOptionSet _engine = new();
    private readonly OutputOptionSet _output = new(defaultOut);
    private readonly ReportOptionSet _report = new();

    public IEnumerable<OptionGroup> Groups =>
        [
            new(OptionTopic.Everyday, [.. _output.All, _seed]),
            new(OptionTopic.Report, _report.All),
            new(OptionTopic.Running, [_dryRun, .. _engine.All, _detach]),
        ];

    /// <summary>Checks these options and the place for the result. The silo then starts while the caller reads the study.</summary>
    /// <param name="parse">The command line.</param>
    /// <param name="terminal">Where to speak.</param>
    /// <param name="cancellation">The interrupt.</param>
    /// <param name="folder">The default for --out, where that depends on the command line.</param>
    public async Task<AnalysisRun> StartAsync(
        ParseResult parse,
        Terminal terminal,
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

        bool dryRun = parse.GetValue(_dryRun);
        var destination = detach || dryRun ? null : _output.Read(parse, folder);
        var report = _report.Read(parse);
        var engine = await _engine.OpenAsync(parse, terminal, destination?.FullPath ?? "", cancellation);
        return new AnalysisRun(engine, terminal, cancellation)
        {
            Seed = parse.GetValue(_seed),
            IsDry = dryRun,
            Destination = destination,
            Report = report,
        };
    }
}
