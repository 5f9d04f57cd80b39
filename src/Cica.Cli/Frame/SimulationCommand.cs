using System.CommandLine;
using Cica.Reports;

namespace Cica.Cli;

/// <summary>A subcommand of <c>cica simulate</c>.</summary>
internal abstract class SimulationCommand : CicaCommand
{
    private readonly Option<long> _seed = Parsed.Seed();
    private readonly OutputOptionSet _output = new("cica-simulation");

    protected SimulationCommand(string name, string description, string example)
        : base(name, description, example) => AddAll([.. _output.All, _seed]);

    protected abstract Written Write(
        ParseResult parse,
        Destination destination,
        Terminal terminal,
        CancellationToken cancellation
    );

    protected long Seed(ParseResult parse) => parse.GetValue(_seed);

    protected sealed override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        terminal.Print(Write(parse, _output.Read(parse), terminal, cancellation));
        return Task.CompletedTask;
    }
}
