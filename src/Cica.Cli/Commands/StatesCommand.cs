using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.States;
using Cica.Numerics;

namespace Cica.Cli;

internal sealed class StatesCommand : AnalysisCommand
{
    /// <summary>Beyond this ratio of variances, the regions' means decide every cosine.</summary>
    private const double DominantMeans = 10;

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

    protected override (Study, Analysis) Prepare(ParseResult parse, StudyOptions reading, StudyLoad load)
    {
        Repeats.CheckPermutations(parse.GetValue(_permutations));
        string?[] shorthand = [parse.GetValue(_center) ? "center" : null, parse.GetValue(_gsr) ? "gsr" : null];
        var chain = new SignalSteps([.. shorthand.OfType<string>(), .. parse.GetValue(_steps)?.Split(',') ?? []]);
        var sessionsOf = _sessions.Read(parse);
        var study = load(reading with { Screening = VariableScreening.EveryRegion });
        var steps = chain.For(study.Description.Space.Names);
        return (
            !steps.OfType<CenterRegions>().Any() && MeansDominate(study.Samples[0].ToMatrix())
                ? study.WithWarning(
                    "The regions' means differ far more than they vary over time, so every volume has nearly the same pattern. Add --center."
                )
                : study,
            new StatesAnalysis(parse.GetRequiredValue(_states))
            {
                Methods = parse.GetRequiredValue(_methods),
                Steps = steps,
                Sessions = sessionsOf(study),
                Matching = new(parse.GetValue(_cost), parse.GetValue(_matching) == Pairing.Greedy),
                Permutations = parse.GetValue(_permutations),
            }
        );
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

    private static bool MeansDominate(Matrix scan)
    {
        double between = Math.Pow(Descriptive.PopulationDeviation(scan.ColumnMeans()), 2);
        scan.CenterColumns();
        return between > DominantMeans * scan.SumOfSquares() / scan.Values.Length;
    }

    private enum Pairing
    {
        Optimal,
        Greedy,
    }
}
