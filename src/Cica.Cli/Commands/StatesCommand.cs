using System.CommandLine;
using Cica.Methods.States;

namespace Cica.Cli;

internal sealed class StatesCommand : AnalysisCommand
{
    private static readonly StatesAnalysis Defaults = new([1]);

    private readonly Option<int[]> _states = Parsed.Range("--states", "The number of states.", "2:10").Also("-k");
    private readonly Option<StateMethod[]> _methods = Parsed.Option(
        "--method",
        "all|LIST",
        $"Any of {string.Join(", ", Parsed.Words<StateMethod>().Select(method => method.Word))}.",
        ReadMethods,
        "kmeans"
    );
    private readonly Option<bool> _center = new("--center")
    {
        Description = "First subtract each region's mean over time.",
    };
    private readonly Option<bool> _gsr = new("--gsr")
    {
        Description = "Then standardise each volume over the regions (global signal removal).",
    };
    private readonly Option<string> _steps = new("--steps")
    {
        Description =
            "Further steps, in order: center, gsr, select=REGIONS, drop=REGIONS, average=TABLE. REGIONS is a table, or like 1:10+15.",
        HelpName = "LIST",
    };
    private readonly SessionsOption _sessions = new();
    private readonly Option<MatchingCost> _cost = Parsed.Choice<MatchingCost>(
        "--cost",
        "The cost of pairing two scans' states."
    );
    private readonly Option<Pairing> _matching = Parsed.Choice<Pairing>(
        "--matching",
        "The pairing of least total cost, or the cheapest pair first."
    );
    private readonly Option<int> _permutations = Parsed.Permutations(Defaults.Permutations);

    public StatesCommand()
        : base(
            "states",
            "Cut each scan into recurring brain states, and test whether their dynamics are a trait of the person.",
            "cica states regions/ -k 2:10 --method kmeans,taahc --center --gsr --out result"
        ) => AddAll(_states, _methods, _center, _gsr, _steps, _sessions, _cost, _matching, _permutations);

    protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var analysis = new StatesAnalysis(parse.GetRequiredValue(_states))
        {
            Methods = parse.GetRequiredValue(_methods),
            Matching = new(parse.GetValue(_cost), parse.GetValue(_matching) == Pairing.Greedy),
            Permutations = parse.GetValue(_permutations),
        };
        var reading = Check(parse, analysis);
        string?[] shorthand = [parse.GetValue(_center) ? "center" : null, parse.GetValue(_gsr) ? "gsr" : null];
        var chain = new SignalChain([.. shorthand.OfType<string>(), .. parse.GetValue(_steps)?.Split(',') ?? []]);
        var sessions = _sessions.Read(parse);

        await using var run = await StartAsync(parse, terminal, cancellation);
        var study = run.Load(Inputs(parse), reading);
        analysis = analysis with { Steps = chain.For(study), Sessions = sessions?.For(study) ?? study.Sessions };
        await run.FinishAsync(study, analysis);
    }

    private static StateMethod[] ReadMethods(string text) =>
        text.Equals("all", StringComparison.OrdinalIgnoreCase)
            ? [.. Enum.GetValues<StateMethod>().Except([StateMethod.TaahcAuthors])]
            :
            [
                .. text.Split(',')
                    .Select(word => Parsed.Choose("--method", word, Parsed.Words<StateMethod>()))
                    .Distinct(),
            ];

    private enum Pairing
    {
        Optimal,
        Greedy,
    }
}
