using System.CommandLine;
using Cica.Methods.Ica;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class SimulateIcaCommand : SimulationCommand
{
    private readonly Option<IcaDesign> _design = Parsed.Choice<IcaDesign>(
        "--design",
        "Whether the sources follow sequences of events, or a travelling wave."
    );

    public SimulateIcaCommand()
        : base(
            "ica",
            "One scan with sources in concentric tubes, for 'cica ica'.",
            "cica simulate ica --design wave --out wave"
        ) => AddAll(_design);

    protected override Written Write(
        ParseResult parse,
        Destination destination,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var simulation = new IcaSimulation(parse.GetValue(_design), Seed(parse));
        return SimulatedStudy.WriteIca(simulation, destination, cancellation);
    }
}
