using System.CommandLine;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class SmoothCommand : CicaCommand
{
    private readonly Argument<string> _image = new("IMAGE") { Description = "A 3-D or 4-D NIfTI or ANALYZE image." };
    private readonly Option<double[]> _fwhm = Parsed.Option(
        "--fwhm",
        "MM",
        "The kernel's full width at half maximum: one value, or one for each axis as 6,6,0.",
        text => Array.ConvertAll(text.Split(','), part => Parsed.Number("--fwhm", part))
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
        var destination = new FileDestination(parse.GetRequiredValue(_out), parse.GetValue(_force));
        var options = new SmoothingOptions
        {
            Fwhm = parse.GetRequiredValue(_fwhm),
            Mask = parse.GetValue(_mask),
            Radius = parse.GetValue(_radius),
        };
        var progress = terminal.Counter("Smoothing");
        terminal.Print(
            ImageSmoothing.Write(parse.GetRequiredValue(_image), destination, options, progress, cancellation)
        );
        return Task.CompletedTask;
    }
}
