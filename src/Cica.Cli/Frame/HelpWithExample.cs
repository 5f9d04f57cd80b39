using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Cica.Cli;

/// <summary>The usual help, followed by the command's example.</summary>
internal sealed class HelpWithExample(HelpAction help) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        foreach (var option in parseResult.CommandResult.Command.Options.OfType<IHasDefaultText>())
        {
            option.ShowDefaultAsText();
        }

        int exit = help.Invoke(parseResult);
        string example = parseResult.CommandResult.Command is CicaCommand command ? command.Example : "cica demo";
        parseResult.InvocationConfiguration.Output.WriteLine(
            $"Example:\n  {example.Replace("\n", "\n  ", StringComparison.Ordinal)}"
        );
        return exit;
    }
}
