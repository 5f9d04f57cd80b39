using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Clusterwise;
using Cica.Numerics;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class DemoCommand : CicaCommand
{
    private const string StudyFolder = "study";

    private readonly Option<long> _seed = Parsed.Seed();
    private readonly OutputOptionSet _output = new("cica-demo");
    private readonly EngineOptionSet _engine = new();

    public DemoCommand()
        : base(
            "demo",
            "Simulate a small study of brain scans, fit it, and see how well the truth is found.",
            "cica demo --out demo"
        ) => AddAll([.. _output.All, _seed, .. _engine.All]);

    protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var destination = _output.Read(parse);
        await using var engine = await _engine.OpenAsync(parse, terminal, destination.FullPath, cancellation);
        using var folder = new ResultFolder(destination, cancellation);
        var truth = new ClusterwiseSimulation
        {
            Clusters = 3,
            SubjectsPerCluster = 8,
            Variables = 12_000,
            Times = 40,
            Noise = 0.7,
            Seed = parse.GetValue(_seed),
        };
        terminal.Note(
            $"Simulating {truth.Subjects} scans in {truth.Clusters} clusters, each with {truth.Components} networks under {100 * truth.Noise:0}% noise."
        );
        var brain = new BrainPhantom(truth.Variables);
        Matrix[] maps =
        [
            .. Enumerable
                .Range(0, truth.Clusters)
                .Select(r => brain.Networks(truth.Components, new RandomStream(truth.Seed, "networks", r))),
        ];
        new ClusterwiseStudyWriter(truth, SubjectFormat.Nifti, brain).Write(
            folder,
            StudyFolder,
            maps,
            terminal.Counter("Simulating")
        );

        var study = engine.Load(
            [Path.Combine(folder.Draft, StudyFolder, "subjects")],
            new StudyOptions(),
            cancellation
        );
        var analysis = new ClusterwiseAnalysis(ModelSize.Grid([3, 4, 5, 6], [1, 2, 3, 4])) { Seed = truth.Seed };
        var result = await engine.RunAsync(study, analysis, cancellation);
        var recovery = Recovery.Of(result.Fits.Single(fit => fit.Size == result.Selected), truth, maps);
        folder.WriteJson("recovery.json", RecordJson.Fields(recovery));
        var stored = await ResultWriter.WriteAsync(
            folder,
            Relocate(study.Description, folder.Draft, destination.FullPath),
            analysis,
            result,
            new ReportOptions(),
            engine.Threads
        );
        engine.DropCheckpoint();

        stored.Json["recovery"] = RecordJson.Fields(recovery);
        terminal.Print(stored, writer => writer.WriteLine(
                $"""

                The truth has {truth.Clusters} clusters and {truth.Components} components. Against it, the selected model has
                  an adjusted Rand index of {recovery.AdjustedRandIndex:0.000} (1 is the true partition, 0 is chance), and
                  networks with a mean correlation of {recovery.MapCorrelation:0.000} with the true ones.
                The simulated scans are in {Path.Combine(destination.Name, StudyFolder)}.
                """
            ));
    }

    /// <summary>The scans were read in the draft, and will be found where it ends up.</summary>
    private static StudyDescription Relocate(StudyDescription study, string from, string to) =>
        study with
        {
            Source = study.Source! with { Inputs = [Path.Combine(to, StudyFolder, "subjects")] },
            Subjects =
            [
                .. study.Subjects.Select(subject =>
                    subject with
                    {
                        Files =
                        [
                            .. subject.Files.Select(file =>
                                file with
                                {
                                    Path = Path.Combine(to, Path.GetRelativePath(from, file.Path)),
                                }
                            ),
                        ],
                    }
                ),
            ],
        };

    private sealed record Recovery(double AdjustedRandIndex, double MapCorrelation)
    {
        /// <summary>Each cluster is held against the true cluster of most of its members, network by network.</summary>
        public static Recovery Of(ClusterwiseFit fit, ClusterwiseSimulation truth, Matrix[] maps) =>
            new(
                Partitions.AdjustedRandIndex(truth.Partition(), fit.Partition),
                fit.Networks.SelectMany(
                        (networks, r) =>
                        {
                            var own = maps[
                                fit.Members(r)
                                    .CountBy(subject => subject / truth.SubjectsPerCluster)
                                    .MaxBy(count => count.Value)
                                    .Key
                            ]
                                .Clone();
                            own.CenterColumns();
                            var alike = Descriptive.Congruences(own, networks.Maps);
                            return Assignment
                                .MostAlike(alike)
                                .Select((match, k) => match < 0 ? 0 : Math.Abs(alike[k, match]));
                        }
                    )
                    .Average()
            );
    }
}
