using System.CommandLine;
using Cica.Contracts;

namespace Cica.Cli;

/// <summary>A command with --json and --quiet, an example, and one way of ending: an exit code and at most one message.</summary>
internal abstract class CicaCommand : Command
{
    private readonly Option<bool> _json = new("--json") { Description = "Print the result as JSON." };
    private readonly Option<bool> _quiet = new("--quiet")
    {
        Description = "Show no progress or notes, only results, warnings and errors.",
    };

    private readonly Dictionary<Option, OptionTopic> _topics = [];

    protected CicaCommand(string name, string description, string example)
        : base(name, description)
    {
        Example = example;
        AddGroups(new OptionGroup(OptionTopic.Printing, _json, _quiet));
        SetAction(InvokeAsync);
    }

    public string Example { get; }

    /// <summary>An option that is not the command's own is --help.</summary>
    public OptionTopic TopicOf(Option option) => _topics.GetValueOrDefault(option, OptionTopic.Printing);

    /// <summary>Adds everyday options.</summary>
    protected void AddAll(params IReadOnlyList<Option> options) =>
        AddGroups(new OptionGroup(OptionTopic.Everyday, options));

    /// <summary>Adds options in front of those that are there, so that help shows a command's own before the common ones.</summary>
    protected void AddGroups(params IEnumerable<OptionGroup> groups)
    {
        int place = 0;
        foreach (var group in groups)
        {
            foreach (var option in group.Options)
            {
                Options.Insert(place, option);
                _topics[option] = group.Topic;
                place++;
            }
        }
    }

    /// <summary>Throws <see cref="InputException"/> for bad input, and stops soon after <paramref name="cancellation"/>.</summary>
    protected abstract Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation);

    private static string MessageOf(Exception exception) =>
        exception switch
        {
            InputException input => input.CommandLineMessage,
            JobException job => job.Message,
            AggregateException { InnerException: { } first } => MessageOf(first),
            IOException or UnauthorizedAccessException => exception.Message,
            OutOfMemoryException =>
                "The job ran out of memory. Give the true limit with --memory, or use a larger machine.",
            _ => $"{exception.Message} ({exception.GetType().Name})",
        };

    private async Task<int> InvokeAsync(ParseResult parse, CancellationToken cancellation)
    {
        var streams = parse.InvocationConfiguration;
        var terminal = new Terminal(streams.Output, streams.Error, parse.GetValue(_json), parse.GetValue(_quiet));
        try
        {
            NewFile.ThrowIfReplacesInput(parse);

            // The interrupt's grace period only starts once this method has returned its task.
            await Task.Run(() => RunAsync(parse, terminal, cancellation), CancellationToken.None);
            terminal.EndProgress();
            return ExitCode.Success;
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            terminal.Note("Interrupted.");
            return ExitCode.Interrupted;
        }
        catch (Exception exception)
        {
            terminal.Fail(MessageOf(exception));
            if (Environment.GetEnvironmentVariable("CICA_TRACE") is not (null or ""))
            {
                await streams.Error.WriteLineAsync(exception.ToString());
            }

            return exception is InputException or JobException { IsInputError: true }
                ? ExitCode.BadInput
                : ExitCode.Failure;
        }
    }
}
