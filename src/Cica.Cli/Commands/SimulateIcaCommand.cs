using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Ica;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class SimulateIcaCommand : SimulationCommand
{
    private static readonly string[] Sources = [.. Labels.Numbered("tube", 4), "ring"];

    private readonly Option<IcaDesign> _design = Parsed.Choice<IcaDesign>(
        "--design",
        "Trains of events, or a travelling wave."
    );

    public SimulateIcaCommand()
        : base(
            "ica",
            "One scan with sources in concentric tubes, for 'cica ica'.",
            "cica simulate ica --design wave --out wave"
        ) => AddAll(_design);

    protected override Simulated Write(ParseResult parse, long seed, ResultFolder folder, Terminal terminal)
    {
        var simulation = new IcaSimulation(parse.GetValue(_design), seed);
        var grid = new Grid(IcaSimulation.Side, IcaSimulation.Side, IcaSimulation.Slices, Matrix.Identity(4));
        var data = simulation.Data();
        NiftiWriter.WriteSeries(folder.PathOf("scan.nii"), grid, data, trSeconds: 1);
        new VolumeSpace(grid, IcaSimulation.Mask()).WriteMask(folder.PathOf("mask.nii.gz"));
        folder.WriteMaps("truth/maps", new VolumeSpace(grid), simulation.Maps(), Sources);
        folder.WriteTable("truth/timecourses.tsv", Sources, simulation.TimeCourses());
        return new Simulated(
            $"a scan of {data.Columns} volumes",
            RecordJson.Fields(simulation),
            name =>
                $"cica ica {Path.Combine(name, "scan.nii")} --mode temporal --mask {Path.Combine(name, "mask.nii.gz")} --reference {Path.Combine(name, "truth", "timecourses.tsv")}"
        );
    }
}
