using System.CommandLine;

namespace Cica.Cli;

/// <summary>The tool's commands, in the order in which help lists them.</summary>
internal static class CommandList
{
    /// <summary>The commands that are run most, and whose start is kept short.</summary>
    private static readonly Dictionary<string, Func<Command>> Analyses = new()
    {
        ["fit"] = () => new FitCommand(),
        ["ica"] = () => new IcaCommand(),
        ["tensor"] = () => new TensorCommand(),
        ["multiview"] = () => new MultiviewCommand(),
        ["states"] = () => new StatesCommand(),
    };

    public static bool IsAnalysis(string name) => Analyses.ContainsKey(name);

    /// <param name="named">The command line's first word. If that is an analysis, no other command is made.</param>
    public static Command[] For(string? named) =>
        Analyses.TryGetValue(named ?? "", out var analysis) ? [analysis()] : All();

    private static Command[] All() =>
        [
            new DemoCommand(),
            Analyses["fit"](),
            new StartsCommand(),
            new SelectCommand(),
            new SeparationCommand(),
            new SummaryCommand(),
            new MatchCommand(),
            new ValidateCommand(),
            new StabilityCommand(),
            PredictCommand.Predict(),
            PredictCommand.Backproject(),
            Analyses["ica"](),
            Analyses["tensor"](),
            Analyses["multiview"](),
            new CompareCommand(),
            new FingerprintCommand(),
            Analyses["states"](),
            new ReportCommand(),
            new Command("simulate", "Write a simulated study with its truth, for one of the methods.")
            {
                new SimulateClusterwiseCommand(),
                new SimulateIcaCommand(),
                new SimulateTensorCommand(),
                new SimulateMultiviewCommand(),
                new SimulateStatesCommand(),
            },
            new InfoCommand(),
            new ConvertCommand(),
            new ExtractCommand(),
            new SmoothCommand(),
            new SiloCommand(),
            new JobsCommand(),
        ];
}
