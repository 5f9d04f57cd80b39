using System.CommandLine;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class InfoCommand : CicaCommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "An image, a matrix file or a table." };
    private readonly Option<double[]> _voxel = Point(
        "--voxel",
        "I,J,K",
        "Give the millimetres of this voxel, whose indices count from 0."
    );
    private readonly Option<double[]> _millimetres = Point("--mm", "X,Y,Z", "Give the voxel indices of this point.");
    private readonly Option<bool> _spectrum = new("--spectrum")
    {
        Description = "Give, for each frequency, quantiles over the voxels of amplitude over median amplitude.",
    };
    private readonly Option<string> _mask = new("--mask")
    {
        Description = "The voxels for --spectrum. [default: auto, as in 'cica ica']",
        HelpName = "FILE|auto|none",
    };

    public InfoCommand()
        : base(
            "info",
            "Say what a file holds: its format, shape, geometry and sums.",
            "cica info sub-01_bold.nii.gz --voxel 30,40,20 --spectrum"
        )
    {
        Add(_file);
        AddAll(_voxel, _millimetres, _spectrum, _mask);
    }

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var options = new InspectionOptions
        {
            Voxel = parse.Given(_voxel) is [var i, var j, var k] ? (i, j, k) : null,
            Millimetres = parse.Given(_millimetres) is [var x, var y, var z] ? (x, y, z) : null,
            Spectrum = parse.GetValue(_spectrum),
            Mask = parse.GetValue(_mask),
        };
        var summary = FileInspection.Read(parse.GetRequiredValue(_file), options, (inputs, reading) =>
            terminal.Load(inputs, reading, cancellation)
        );
        terminal.Print(summary);
        return Task.CompletedTask;
    }

    private static Option<double[]> Point(string name, string shape, string description) =>
        Parsed.Option(name, shape, description, text => ReadPoint(name, text));

    private static double[] ReadPoint(string name, string text)
    {
        string[] parts = text.Split(',');
        if (parts.Length != 3)
        {
            throw new InputException($"{name}: '{text}' is not three numbers. Write it like 30,40,20.");
        }

        return Array.ConvertAll(parts, part => Parsed.Number(name, part));
    }
}
