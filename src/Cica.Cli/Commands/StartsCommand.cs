using System.CommandLine;
using Cica.Methods.Clusterwise;

namespace Cica.Cli;

internal sealed class StartsCommand : AnalysisCommand
{
    private readonly ClusterwiseOptionSet _options = new();

    public StartsCommand()
        : base(
            "starts",
            "Compare the subjects by their own networks, and draw dendrograms and a map of the distances between them.",
            "cica starts scans/ -q 5 -r 4 --pseudo 0.1,0.2 --out starts"
        ) =>
        AddGroups(_options.Models, new OptionGroup(OptionTopic.Everyday, _options.Rational), _options.Preprocessing);

    protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var analysis = new StartsAnalysis(_options.ReadModels(parse))
        {
            Preprocessing = _options.ReadPreprocessing(parse),
            Starts = _options.ReadRational(parse),
        };
        var reading = Check(parse, analysis);

        await using var run = await StartAsync(parse, terminal, cancellation);
        var study = run.Load(Inputs(parse), reading);
        await run.FinishAsync(study, analysis);
    }
}
