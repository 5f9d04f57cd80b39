using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Numerics;

namespace Cica.Cli;

internal sealed class SmoothCommand : CicaCommand
{
    private readonly Argument<string> _image = new("IMAGE") { Description = "A 3-D or 4-D NIfTI or ANALYZE image." };
    private readonly Option<double[]> _fwhm = Parsed.Option(
        "--fwhm",
        "MM",
        "The kernel's full width at half maximum: one value, or one for each axis as 6,6,0.",
        ReadWidths
    );
    private readonly Option<string> _mask = new("--mask")
    {
        Description = "Smooth inside this mask alone, and write 0 outside it.",
        HelpName = "FILE",
    };
    private readonly Option<int?> _radius = new("--radius")
    {
        Description = "Where the kernel is cut, in voxels. [default: at four standard deviations]",
        HelpName = "N",
    };
    private readonly Option<string> _out = new("--out")
    {
        Description = "The file to write: .nii or .nii.gz.",
        HelpName = "FILE",
        Required = true,
    };
    private readonly Option<bool> _force = new("--force") { Description = "Replace the file if it exists." };

    public SmoothCommand()
        : base(
            "smooth",
            "Smooth each volume of an image with a Gaussian kernel.",
            "cica smooth scan.nii.gz --fwhm 6 --mask brain.nii.gz --out smooth.nii.gz"
        )
    {
        _fwhm.Required = true;
        Add(_image);
        AddAll(_fwhm, _mask, _radius, _out, _force);
    }

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        string output = parse.GetRequiredValue(_out);
        InputException.ThrowIfBelow(parse.GetValue(_radius) ?? 0, 0, "--radius");
        if (FileNames.Extension(output) != ".nii")
        {
            throw new InputException(
                $"{output}: a smoothed image is written as NIfTI. End its name in .nii or .nii.gz."
            );
        }

        NewFile.Write(output, parse.GetValue(_force), draft =>
        {
            using var image = VolumeImage.Open(parse.GetRequiredValue(_image));
            foreach (string warning in image.Warnings)
            {
                terminal.Warn($"{warning}: {parse.GetRequiredValue(_image)}.");
            }

            var smoother = Smoother(parse, image.Grid, image.VoxelSizes);
            using var writer = NiftiWriter.Create(
                draft,
                image.Grid,
                image.Volumes,
                image.TrSeconds,
                doubles: image.Header.Element.Type == NumberType.Float64,
                unitlessStep: image.Step
            );
            for (int volume = 0; volume < image.Volumes; volume++)
            {
                cancellation.ThrowIfCancellationRequested();
                terminal.Progress("Smoothing", (double)volume / image.Volumes);
                writer.Write(smoother.Apply(image.ReadNext<double>()));
            }

            image.Finish();
        });
        terminal.Print(RecordJson.Fields(new { Path = output }), writer => writer.WriteLine($"Wrote {output}."));
        return Task.CompletedTask;
    }

    private static double[] ReadWidths(string text) =>
        text.Split(',').Select(part => Parsed.Number("--fwhm", part)).ToArray() switch
        {
            [>= 0 and var width] => [width, width, width],
            [>= 0, >= 0, >= 0] and var widths => widths,
            _ => throw new InputException($"--fwhm: '{text}' is not one width or three, each 0 or more."),
        };

    private GaussianSmoother Smoother(ParseResult parse, Grid grid, double[] voxelSizes) =>
        new(
            [grid.Nx, grid.Ny, grid.Nz],
            [.. parse.GetRequiredValue(_fwhm).Zip(voxelSizes, (width, size) => GaussianSmoother.SigmaOf(width) / size)],
            parse.GetValue(_radius),
            parse.GetValue(_mask) is { } mask ? new VolumeSpace(grid).ReadMask(mask) : null
        );
}
