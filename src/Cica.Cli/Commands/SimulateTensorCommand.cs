using System.CommandLine;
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

    protected override Written Write(
        ParseResult parse,
        Destination destination,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var simulation = new TensorSimulation(parse.GetValue(_experiment), Seed(parse), parse.GetValue(_subjects));
        return SimulatedStudy.WriteTensor(simulation, destination, cancellation);
    }
}
