using System.CommandLine;
using System.CommandLine.Invocation;
using System.Globalization;

namespace Cica.Cli;

/// <summary>A command's help: what it does, an example, and then its commands by task or its options by topic.</summary>
internal sealed class HelpPage : SynchronousCommandLineAction
{
    private const int WidestPage = 120;
    private const int NameColumn = 11;
    private const int OptionColumn = 24;

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var command = parseResult.CommandResult.Command;
        var output = parseResult.InvocationConfiguration.Output;
        bool onTerminal = output == Console.Out && !Console.IsOutputRedirected && Console.WindowWidth > 0;
        var page = new HelpText(output, onTerminal ? Math.Min(Console.WindowWidth - 1, WidestPage) : WidestPage);

        page.Paragraph(command.Description ?? "");
        page.Lines("Usage", [UsageOf(command)]);
        page.Lines("Example", ExampleOf(command).Split('\n'));
        page.List(
            "Arguments",
            NameColumn,
            command.Arguments.Select(argument => (argument.Name, argument.Description ?? ""))
        );
        foreach (var (task, commands) in CommandsByTask(command))
        {
            page.List(task, NameColumn, commands.Select(inner => (inner.Name, inner.Description ?? "")));
        }

        foreach (var topic in OptionsByTopic(command))
        {
            page.List(
                OptionGroup.HeadingOf(topic.Key),
                OptionColumn,
                topic.Select(option => (LabelOf(option), Explain(option)))
            );
        }

        if (command.Subcommands.Count > 0)
        {
            page.Paragraph($"'{Usage.NameOf(command)} COMMAND --help' explains a command and its options.");
        }

        return ExitCode.Success;
    }

    /// <summary>A command's options, with those that it takes over from the tool.</summary>
    public static IEnumerable<Option> OptionsOf(Command command) =>
        command.Parents.FirstOrDefault() is Command parent
            ? command.Options.Concat(OptionsOf(parent).Where(option => option.Recursive))
            : command.Options;

    public static bool TakesValue(Option option) =>
        option.ValueType != typeof(bool) && option.Arity.MaximumNumberOfValues > 0;

    private static string UsageOf(Command command)
    {
        var words = new List<string> { Usage.NameOf(command) };
        foreach (var argument in command.Arguments)
        {
            string word = argument.Arity.MaximumNumberOfValues > 1 ? $"{argument.Name}..." : argument.Name;
            words.Add(argument.Arity.MinimumNumberOfValues == 0 ? $"[{word}]" : word);
        }

        words.Add(command.Subcommands.Count > 0 ? "COMMAND [options]" : "[options]");
        return string.Join(' ', words);
    }

    private static string ExampleOf(Command command) =>
        command is CicaCommand own ? own.Example : ExampleOf(command.Subcommands[0]);

    private static IEnumerable<(string Task, IEnumerable<Command> Commands)> CommandsByTask(Command command) =>
        command
            .Subcommands.GroupBy(inner => command is RootCommand ? CommandList.TaskOf(inner.Name) : "Commands")
            .Select(task => (task.Key, task.AsEnumerable()));

    private static IEnumerable<IGrouping<OptionTopic, Option>> OptionsByTopic(Command command) =>
        OptionsOf(command)
            .GroupBy(option => (command as CicaCommand)?.TopicOf(option) ?? OptionTopic.Everyday)
            .OrderBy(topic => topic.Key);

    private static string LabelOf(Option option)
    {
        // The parser also takes /h, -? and the like, which need no advertising.
        var shortNames = option.Aliases.Where(alias => alias is ['-', var letter] && char.IsLetter(letter));
        string names = string.Join(", ", shortNames.Append(option.Name));
        return TakesValue(option) ? $"{names} {option.HelpName}" : names;
    }

    private static string Explain(Option option)
    {
        string? defaultText = option switch
        {
            IHasDefaultText parsed => parsed.DefaultText,
            { HasDefaultValue: true } when TakesValue(option) => DefaultOf(option),
            _ => null,
        };
        return $"{option.Description}{(option.Required ? " [required]" : "")}"
            + (defaultText is null ? "" : $" [default: {defaultText}]");
    }

    private static string? DefaultOf(Option option) =>
        Convert
            .ToString(option.GetDefaultValue(), CultureInfo.InvariantCulture)
            ?.Replace("E-0", "e-", StringComparison.Ordinal);
}
