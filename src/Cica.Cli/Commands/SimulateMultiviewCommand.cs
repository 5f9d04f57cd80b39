using System.CommandLine;
using Cica.Methods.Multiview;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class SimulateMultiviewCommand : SimulationCommand
{
    private static readonly MultiviewSimulation Defaults = new();

    private readonly Option<int> _type = Parsed.Value(
        "--type",
        "1|2",
        "Type 2 adds a correlation of 0.2 between all nodes to the noise.",
        Defaults.Type
    );
    private readonly Option<double> _noise = Parsed.Value(
        "--noise",
        "SHARE",
        "The share of each node's variance that is noise.",
        Defaults.Noise
    );
    private readonly Option<int> _views = Parsed.Value("--views", "N", "Views.", Defaults.Views);
    private readonly Option<int> _nodes = Parsed.Value("--nodes", "N", "Nodes in each view.", Defaults.NodesPerView);
    private readonly Option<int> _clusters = Parsed
        .Value("--clusters", "N", "Clusters of subjects in each view.", Defaults.Clusters)
        .Also("-r");
    private readonly Option<int> _subjects = Parsed.Value(
        "--subjects",
        "N",
        "Subjects in each cluster.",
        Defaults.SubjectsPerCluster
    );

    public SimulateMultiviewCommand()
        : base(
            "multiview",
            "Subjects that cluster differently on each set of nodes, for 'cica multiview'.",
            "cica simulate multiview --type 2 --noise 0.6 --out study"
        ) => AddAll(_type, _noise, _views, _nodes, _clusters, _subjects);

    protected override Written Write(
        ParseResult parse,
        Destination destination,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var simulation = new MultiviewSimulation
        {
            Type = parse.GetValue(_type),
            Noise = parse.GetValue(_noise),
            Views = parse.GetValue(_views),
            NodesPerView = parse.GetValue(_nodes),
            Clusters = parse.GetValue(_clusters),
            SubjectsPerCluster = parse.GetValue(_subjects),
            Seed = Seed(parse),
        };
        return SimulatedStudy.WriteMultiview(simulation, destination, cancellation);
    }
}
