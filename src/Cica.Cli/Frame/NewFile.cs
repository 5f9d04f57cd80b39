using System.CommandLine;
using Cica.Reports;

namespace Cica.Cli;

internal static class NewFile
{
    /// <summary>Refuses a command line whose --out is a file that the same line names as an input.</summary>
    public static void ThrowIfReplacesInput(ParseResult parse)
    {
        if (NamedPaths.Output(parse) is { } output && File.Exists(output))
        {
            _ = new FileDestination(output, force: true, NamedPaths.Inputs(parse));
        }
    }
}
