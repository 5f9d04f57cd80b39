using System.CommandLine;
using Cica.Methods.Clusterwise;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class SimulateClusterwiseCommand : SimulationCommand
{
    private static readonly ClusterwiseSimulation Defaults = new();

    private readonly Option<int> _components = Parsed
        .Value("--components", "N", "Networks in each cluster.", Defaults.Components)
        .Also("-q");
    private readonly Option<int> _clusters = Parsed
        .Value("--clusters", "N", "Clusters of subjects.", Defaults.Clusters)
        .Also("-r");
    private readonly Option<int> _subjects = Parsed.Value(
        "--subjects",
        "N",
        "Subjects in each cluster.",
        Defaults.SubjectsPerCluster
    );
    private readonly Option<int> _variables = Parsed.Value(
        "--variables",
        "N",
        "Variables (voxels, regions).",
        Defaults.Variables
    );
    private readonly Option<int> _times = Parsed.Value("--times", "N", "Time points of each subject.", Defaults.Times);
    private readonly Option<double> _noise = Parsed.Value(
        "--noise",
        "SHARE",
        "The share of each subject's variance that is noise.",
        Defaults.Noise
    );

    private readonly Option<double> _overlap = Parsed.NumberOrNone(
        "--overlap",
        "How far each cluster's maps stray from shared ones; none gives each its own Laplace maps.",
        Defaults.Overlap
    );

    private readonly Option<bool> _continuum = new("--continuum")
    {
        Description =
            "Make as many subjects, but in one group whose maps change smoothly from one subject to the next.",
    };

    private readonly Option<SubjectFormat> _format = Parsed.Choice(
        "--format",
        "The subjects' kind of file.",
        ("csv", SubjectFormat.Csv),
        ("npy", SubjectFormat.Npy),
        ("nifti", SubjectFormat.Nifti)
    );

    public SimulateClusterwiseCommand()
        : base(
            "clusterwise",
            "Clusters of subjects that differ in their networks, or a continuum, for 'cica fit'. This is the default generator.",
            "cica simulate clusterwise -q 5 -r 3 --variables 5000 --times 80 --format nifti --out study"
        ) => AddAll(_components, _clusters, _subjects, _variables, _times, _noise, _overlap, _continuum, _format);

    protected override Written Write(
        ParseResult parse,
        Destination destination,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var simulation = new ClusterwiseSimulation
        {
            Components = parse.GetValue(_components),
            Clusters = parse.GetValue(_clusters),
            SubjectsPerCluster = parse.GetValue(_subjects),
            Variables = parse.GetValue(_variables),
            Times = parse.GetValue(_times),
            Noise = parse.GetValue(_noise),
            Overlap = parse.OrNone(_overlap),
            Continuum = parse.GetValue(_continuum),
            Seed = Seed(parse),
        };
        var progress = terminal.Counter("Simulating");
        return SimulatedStudy.WriteClusterwise(
            simulation,
            destination,
            parse.GetValue(_format),
            progress,
            cancellation
        );
    }
}
