using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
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

    protected override Simulated Write(ParseResult parse, long seed, ResultFolder folder, Terminal terminal)
    {
        var simulation = new MultiviewSimulation
        {
            Type = parse.GetValue(_type),
            Noise = parse.GetValue(_noise),
            Views = parse.GetValue(_views),
            NodesPerView = parse.GetValue(_nodes),
            Clusters = parse.GetValue(_clusters),
            SubjectsPerCluster = parse.GetValue(_subjects),
            Seed = seed,
        };
        var partitions = simulation.Partitions();
        string[] ids = SubjectIds(simulation.Subjects);
        foreach (var (id, series) in ids.Zip(simulation.Data()))
        {
            TableWriter.Write(folder.PathOf($"subjects/{id}.csv"), null, series);
        }

        folder.WriteRecords(
            "truth/nodes.tsv",
            simulation.NodeViews().Select((view, node) => new { Node = node + 1, View = view })
        );
        MultiviewOutput.WritePartitions(folder, "truth/partitions.tsv", ids, partitions);
        return new Simulated(
            $"{ids.Length} subjects with {Phrase.Count(simulation.Views, "view")} of {simulation.NodesPerView} nodes",
            RecordJson.Fields(simulation),
            name =>
                $"cica multiview {Path.Combine(name, "subjects")} --starts 100{(simulation.Type == 2 ? " --whiten" : "")}"
        );
    }
}
