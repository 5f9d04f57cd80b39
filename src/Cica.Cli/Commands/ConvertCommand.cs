using System.CommandLine;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class ConvertCommand : CicaCommand
{
    private readonly Argument<string[]> _inputs = new("INPUT")
    {
        Description = "One file, or volumes to stack in time.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> _out = new("--out")
    {
        Description = "The file to write: .nii, .nii.gz, .npy, .npz, .mat, .rds, .RData, .csv or .tsv.",
        HelpName = "FILE",
        Required = true,
    };
    private readonly Option<bool> _force = new("--force") { Description = "Replace the file if it exists." };
    private readonly Option<string> _variable = new("--variable")
    {
        Description = "The array to take from a file that holds several.",
        HelpName = "NAME",
    };
    private readonly Option<double?> _tr = Parsed.Seconds();

    public ConvertCommand()
        : base(
            "convert",
            "Write a file in another format, or stack 3-D volumes into a series.",
            "cica convert 'vol*.nii' --tr 2 --out scan.nii.gz"
        )
    {
        Add(_inputs);
        AddAll(_out, _force, _variable, _tr);
    }

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var destination = new FileDestination(parse.GetRequiredValue(_out), parse.GetValue(_force));
        var options = new ConversionOptions { Variable = parse.GetValue(_variable), TrSeconds = parse.GetValue(_tr) };
        terminal.Print(FileConversion.Write(parse.GetRequiredValue(_inputs), destination, options, cancellation));
        return Task.CompletedTask;
    }
}
