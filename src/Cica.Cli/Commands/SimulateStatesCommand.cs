using System.CommandLine;
using Cica.Methods.States;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class SimulateStatesCommand : SimulationCommand
{
    private static readonly StatesSimulation Defaults = new();

    private readonly Option<int> _participants = Parsed.Value("--participants", "N", "People.", Defaults.Participants);
    private readonly Option<int> _visits = Parsed.Value("--visits", "N", "Scans of each.", Defaults.Visits);
    private readonly Option<int> _states = Parsed.Value("--states", "N", "Hidden states.", Defaults.States).Also("-k");
    private readonly Option<int> _regions = Parsed.Value("--variables", "N", "Regions.", Defaults.Regions);
    private readonly Option<int> _times = Parsed.Value("--times", "N", "Volumes of each scan.", Defaults.Times);
    private readonly Option<double> _noise = Parsed.Value(
        "--noise",
        "SHARE",
        "The share of each region's variance that is noise.",
        Defaults.Noise
    );
    private readonly Option<double> _individuality = Parsed.Value(
        "--individuality",
        "SD",
        "How far a person's patterns and dwell times stray from the shared ones.",
        Defaults.Individuality
    );

    public SimulateStatesCommand()
        : base(
            "states",
            "Repeated scans that switch between hidden states, for 'cica states'.",
            "cica simulate states --participants 10 --visits 2 --out study"
        ) => AddAll(_participants, _visits, _states, _regions, _times, _noise, _individuality);

    protected override Written Write(
        ParseResult parse,
        Destination destination,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var simulation = new StatesSimulation
        {
            Participants = parse.GetValue(_participants),
            Visits = parse.GetValue(_visits),
            States = parse.GetValue(_states),
            Regions = parse.GetValue(_regions),
            Times = parse.GetValue(_times),
            Noise = parse.GetValue(_noise),
            Individuality = parse.GetValue(_individuality),
            Seed = Seed(parse),
        };
        return SimulatedStudy.WriteStates(simulation, destination, cancellation);
    }
}
