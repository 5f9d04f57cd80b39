using System.CommandLine;
using System.CommandLine.Help;

namespace Cica.Cli;

internal static class Program
{
    /// <summary>How long an interrupted command may take to put its things in order.</summary>
    private static readonly TimeSpan InterruptGrace = TimeSpan.FromSeconds(1.5);

    public static Task<int> Main(string[] arguments)
    {
        if (arguments is [var name, ..] && CommandList.IsAnalysis(name))
        {
            UserFolder.CompileAhead(name);
        }

        Engine.StopsSilo = false;
        return RunAsync(arguments, Console.Out, Console.Error, CancellationToken.None);
    }

    internal static async Task<int> RunAsync(
        string[] arguments,
        TextWriter output,
        TextWriter error,
        CancellationToken cancellation
    )
    {
        // Without a replacer, an input named @file stays a file name.
        var parse = Root(arguments.FirstOrDefault())
            .Parse(WithDefaults(arguments), new() { ResponseFileTokenReplacer = null });
        if (Usage.Problem(parse) is { } problem)
        {
            await error.WriteLineAsync($"error: {problem}");
            return ExitCode.BadInput;
        }

        // A silo needs longer, to hand its grains over and leave the cluster.
        var grace = parse.CommandResult.Command is SiloCommand ? 10 * InterruptGrace : InterruptGrace;
        return await parse.InvokeAsync(
            new()
            {
                Output = output,
                Error = error,
                ProcessTerminationTimeout = grace,
                EnableDefaultExceptionHandler = false,
            },
            cancellation
        );
    }

    /// <param name="named">The command line's first word. If that is an analysis, no other command is made.</param>
    internal static RootCommand Root(string? named = null)
    {
        var root = new RootCommand("Finds subgroups in multi-subject fMRI and other three-way data.");
        foreach (var command in CommandList.For(named))
        {
            root.Add(command);
        }

        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExample((HelpAction)help.Action!);
        return root;
    }

    private static string[] WithDefaults(string[] arguments) =>
        arguments switch
        {
            [] => ["--help"],
            ["jobs", ['-', ..] and not ("--help" or "-h" or "-?"), ..] => ["jobs", "list", .. arguments[1..]],
            ["jobs"] => ["jobs", "--help"],
            ["simulate"] => ["simulate", "--help"],
            ["simulate", ['-', ..] and not ("--help" or "-h" or "-?"), ..] =>
            [
                "simulate",
                "clusterwise",
                .. arguments[1..],
            ],
            _ => arguments,
        };
}
