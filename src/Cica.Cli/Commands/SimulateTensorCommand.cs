using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Tensor;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class SimulateTensorCommand : SimulationCommand
{
    private readonly Option<TensorExperiment> _experiment = Parsed.Choice<TensorExperiment>(
        "--experiment",
        "Maps overlap in a, b, e and f; loadings are collinear in a, c, e and g; e to h are noisier."
    );
    private readonly Option<int> _subjects = Parsed.Value(
        "--subjects",
        "N",
        "Subjects; beyond ten, their loadings repeat.",
        10
    );

    public SimulateTensorCommand()
        : base(
            "tensor",
            "A group with three shared components, for 'cica tensor'.",
            "cica simulate tensor --experiment e --out study"
        ) => AddAll(_experiment, _subjects);

    protected override Simulated Write(ParseResult parse, long seed, ResultFolder folder, Terminal terminal)
    {
        var simulation = new TensorSimulation(parse.GetValue(_experiment), seed, parse.GetValue(_subjects));
        var space = new VolumeSpace(new Grid(TensorSimulation.Width, TensorSimulation.Height, 1, Matrix.Identity(4)));
        var loadings = simulation.Loadings();
        string[] names = Labels.Numbered("component", loadings.Columns),
            ids = SubjectIds(simulation.Subjects);
        foreach (var (id, data) in ids.Zip(simulation.Data()))
        {
            NiftiWriter.WriteSeries(folder.PathOf($"subjects/{id}.nii"), space.Grid, data, trSeconds: 1);
        }

        folder.WriteMaps("truth/maps", space, simulation.Maps(), names);
        folder.WriteTable("truth/timecourses.tsv", names, TensorSimulation.TimeCourses());
        folder.WriteTable("truth/loadings.tsv", ["id", .. names], loadings, ids);
        return new Simulated(
            $"{ids.Length} subjects of experiment {simulation.Experiment}",
            RecordJson.Fields(simulation),
            name => $"cica tensor {Path.Combine(name, "subjects")} -q {names.Length} --no-center"
        );
    }
}
