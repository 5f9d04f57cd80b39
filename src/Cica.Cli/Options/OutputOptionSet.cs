using System.CommandLine;
using Cica.Reports;

namespace Cica.Cli;

/// <summary>The options that say where a result folder goes.</summary>
internal sealed class OutputOptionSet(string defaultFolder)
{
    private readonly Option<string> _out = new("--out")
    {
        Description = $"The folder to create. [default: {defaultFolder}]",
        HelpName = "DIR",
    };
    private readonly Option<bool> _force = new("--force") { Description = "Replace an earlier result at --out." };

    public IReadOnlyList<Option> All => [_out, _force];

    public Destination Read(ParseResult parse, string? folder = null) =>
        new(parse.GetValue(_out) ?? folder ?? defaultFolder, parse.GetValue(_force), NamedPaths.Inputs(parse));
}
