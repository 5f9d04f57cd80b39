using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Clusterwise;
using Cica.Methods.Ica;
using Cica.Methods.Multiview;
using Cica.Methods.States;
using Cica.Methods.Tensor;

namespace Cica.Reports;

/// <summary>
/// Writes a simulated study, as <c>cica simulate</c> does. The data go under <c>subjects/</c>, or into one scan, and what
/// an analysis should find goes under <c>truth/</c>. The folder appears whole or not at all.
/// </summary>
public static class SimulatedStudy
{
    /// <summary>Writes clusters of subjects that differ in their networks, with a participants table.</summary>
    /// <param name="simulation">The study.</param>
    /// <param name="destination">The folder.</param>
    /// <param name="format">The subjects' kind of file. As NIfTI, the variables fill the shape of a brain.</param>
    /// <param name="progress">Is told how many subjects have been written, from the threads that write them.</param>
    /// <param name="cancellation">Stops the writing, and leaves no folder.</param>
    /// <exception cref="InputException">A setting of the simulation is out of its range.</exception>
    public static Written WriteClusterwise(
        ClusterwiseSimulation simulation,
        Destination destination,
        SubjectFormat format = SubjectFormat.Csv,
        IProgress<(int Done, int Total)>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(simulation);
        using var folder = Draft(destination, cancellation);
        var maps = simulation.Maps();
        var brain = format == SubjectFormat.Nifti ? new BrainPhantom(simulation.Variables) : null;
        new ClusterwiseStudyWriter(simulation, format, brain).Write(folder, "", maps, progress);
        return Commit(
            folder,
            "clusterwise",
            simulation,
            simulation.Seed,
            what: $"{simulation.Subjects} subjects of {simulation.Variables} variables and {simulation.Times} time points",
            next: $"cica fit {SubjectsOf(folder)} -q {simulation.Components} -r {simulation.Clusters}"
        );
    }

    /// <summary>Writes one scan with sources in concentric tubes, and its mask.</summary>
    public static Written WriteIca(
        IcaSimulation simulation,
        Destination destination,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(simulation);
        using var folder = Draft(destination, cancellation);
        string[] sources = [.. Labels.Numbered("tube", 4), "ring"];
        var grid = new Grid(IcaSimulation.Side, IcaSimulation.Side, IcaSimulation.Slices, Matrix.Identity(4));
        var data = simulation.Data();
        NiftiWriter.WriteSeries(folder.PathOf("scan.nii"), grid, data, trSeconds: 1);
        new VolumeSpace(grid, IcaSimulation.Mask()).WriteMask(folder.PathOf("mask.nii.gz"));
        folder.WriteMaps("truth/maps", new VolumeSpace(grid), simulation.Maps(), sources);
        folder.WriteTable("truth/timecourses.tsv", sources, simulation.TimeCourses());

        string scan = Path.Combine(folder.Name, "scan.nii");
        string mask = Path.Combine(folder.Name, "mask.nii.gz");
        string courses = Path.Combine(folder.Name, "truth", "timecourses.tsv");
        return Commit(
            folder,
            "ica",
            simulation,
            simulation.Seed,
            what: $"a scan of {data.Columns} volumes",
            next: $"cica ica {scan} --mode temporal --mask {mask} --reference {courses}"
        );
    }

    /// <summary>Writes a group of scans with three shared components.</summary>
    /// <exception cref="InputException">A setting of the simulation is out of its range.</exception>
    public static Written WriteTensor(
        TensorSimulation simulation,
        Destination destination,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(simulation);
        using var folder = Draft(destination, cancellation);
        var space = new VolumeSpace(new Grid(TensorSimulation.Width, TensorSimulation.Height, 1, Matrix.Identity(4)));
        var loadings = simulation.Loadings();
        string[] names = Labels.Numbered("component", loadings.Columns);
        string[] ids = SubjectIds(simulation.Subjects);
        foreach (var (id, data) in ids.Zip(simulation.Data()))
        {
            NiftiWriter.WriteSeries(folder.PathOf($"subjects/{id}.nii"), space.Grid, data, trSeconds: 1);
        }

        folder.WriteMaps("truth/maps", space, simulation.Maps(), names);
        folder.WriteTable("truth/timecourses.tsv", names, TensorSimulation.TimeCourses());
        folder.WriteTable("truth/loadings.tsv", ["id", .. names], loadings, ids);
        return Commit(
            folder,
            "tensor",
            simulation,
            simulation.Seed,
            what: $"{ids.Length} subjects of experiment {simulation.Experiment}",
            next: $"cica tensor {SubjectsOf(folder)} -q {names.Length} --no-center"
        );
    }

    /// <summary>Writes subjects that cluster differently on each set of nodes.</summary>
    /// <exception cref="InputException">A setting of the simulation is out of its range.</exception>
    public static Written WriteMultiview(
        MultiviewSimulation simulation,
        Destination destination,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(simulation);
        using var folder = Draft(destination, cancellation);
        var partitions = simulation.Partitions();
        string[] ids = SubjectIds(simulation.Subjects);
        WriteTables(folder, ids, simulation.Data());
        folder.WriteRecords(
            "truth/nodes.tsv",
            simulation.NodeViews().Select((view, node) => new { Node = node + 1, View = view })
        );
        MultiviewOutput.WritePartitions(folder, "truth/partitions.tsv", ids, partitions);
        return Commit(
            folder,
            "multiview",
            simulation,
            simulation.Seed,
            what: $"{ids.Length} subjects with {Phrase.Count(simulation.Views, "view")} of {simulation.NodesPerView} nodes",
            next: $"cica multiview {SubjectsOf(folder)} --starts 100{(simulation.Type == 2 ? " --whiten" : "")}"
        );
    }

    /// <summary>Writes repeated scans that switch between hidden states.</summary>
    /// <exception cref="InputException">A setting of the simulation is out of its range.</exception>
    public static Written WriteStates(
        StatesSimulation simulation,
        Destination destination,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(simulation);
        using var folder = Draft(destination, cancellation);
        string[] ids = [.. simulation.Sessions().Select(session => $"{session.Participant}_ses-{session.Visit}")];
        WriteTables(folder, ids, simulation.Data());
        folder.WriteRecords(
            "truth/labels.tsv",
            from scan in ids.Index()
            from label in simulation.Labels(scan.Index).Index()
            select new
            {
                Id = scan.Item,
                Volume = label.Index + 1,
                State = label.Item,
            }
        );
        return Commit(
            folder,
            "states",
            simulation,
            simulation.Seed,
            what: $"{Phrase.Count(ids.Length, "scan")} of {Phrase.Count(simulation.Participants, "participant")}",
            next: $"cica states {SubjectsOf(folder)} -k {simulation.States} --gsr"
        );
    }

    /// <summary>sub-01, sub-02 and so on.</summary>
    internal static string[] SubjectIds(int count)
    {
        int digits = Math.Max(2, $"{count}".Length);
        return [.. Enumerable.Range(1, count).Select(number => "sub-" + $"{number}".PadLeft(digits, '0'))];
    }

    private static ResultFolder Draft(Destination destination, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(destination);
        return new(destination, cancellation);
    }

    private static string SubjectsOf(ResultFolder folder) => Path.Combine(folder.Name, "subjects");

    private static void WriteTables(ResultFolder folder, string[] ids, IEnumerable<Matrix> subjects)
    {
        foreach (var (id, series) in ids.Zip(subjects))
        {
            TableWriter.Write(folder.PathOf($"subjects/{id}.csv"), null, series);
        }
    }

    private static Written Commit(
        ResultFolder folder,
        string generator,
        object settings,
        long seed,
        string what,
        string next
    )
    {
        var json = ResultFolder.Header("simulate");
        json["generator"] = generator;
        json["seed"] = seed;
        json["options"] = RecordJson.Fields(settings);
        folder.WriteJson(StoredResult.JsonFile, json);
        folder.Commit();
        return new($"Wrote {what} to {folder.Name}. To analyse it:{Environment.NewLine}  {next}", json)
        {
            Path = folder.Name,
        };
    }
}
