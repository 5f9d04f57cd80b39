using System.CommandLine;

namespace Cica.Cli;

/// <summary>How a command was started: as a process of its own, or inside another program.</summary>
internal sealed class Invocation : InvocationConfiguration
{
    private readonly Interrupt? _interrupt;

    /// <param name="interrupt">The process's signals, if the process is the command's own.</param>
    public Invocation(Interrupt? interrupt)
    {
        _interrupt = interrupt;
        EnableDefaultExceptionHandler = false;

        // The parser's own handling cannot tell Ctrl-C from SIGTERM.
        ProcessTerminationTimeout = null;
    }

    /// <summary>Whether the process ends with the command.</summary>
    public bool EndsProcess => _interrupt is not null;

    /// <summary>Whether the command was interrupted by SIGTERM, and so not by its user.</summary>
    public bool IsTerminated => _interrupt is { IsTermination: true };

    public static Invocation Of(ParseResult parse) => (Invocation)parse.InvocationConfiguration;

    /// <summary>Sets how long the command may take to end after an interrupt.</summary>
    public void ExtendGrace(TimeSpan grace) => _interrupt?.Grace = grace;
}
