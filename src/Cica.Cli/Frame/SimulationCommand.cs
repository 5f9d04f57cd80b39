using System.CommandLine;
using System.Text.Json.Nodes;
using Cica.Reports;

namespace Cica.Cli;

/// <summary>A subcommand of <c>cica simulate</c>: it writes a study and its truth to a folder that appears whole.</summary>
internal abstract class SimulationCommand : CicaCommand
{
    private readonly Option<long> _seed = Parsed.Seed();
    private readonly OutputOptionSet _output = new("cica-simulation");

    protected SimulationCommand(string name, string description, string example)
        : base(name, description, example) => AddAll([.. _output.All, _seed]);

    /// <summary>sub-01, sub-02 and so on.</summary>
    public static string[] SubjectIds(int count) =>
        [
            .. Enumerable
                .Range(1, count)
                .Select(number => $"sub-{$"{number}".PadLeft(Math.Max(2, $"{count}".Length), '0')}"),
        ];

    /// <summary>Writes the data under <c>subjects/</c> (or as one scan), and the truth under <c>truth/</c>.</summary>
    protected abstract Simulated Write(ParseResult parse, long seed, ResultFolder folder, Terminal terminal);

    protected sealed override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var destination = _output.Read(parse);
        using var folder = new ResultFolder(destination, cancellation);
        var simulated = Write(parse, parse.GetValue(_seed), folder, terminal);
        var json = ResultFolder.Header("simulate");
        json["generator"] = Name;
        json["seed"] = parse.GetValue(_seed);
        json["options"] = simulated.Options;
        folder.WriteJson(StoredResult.JsonFile, json);
        folder.Commit();
        terminal.Print(
            json,
            writer =>
            {
                writer.WriteLine($"Wrote {simulated.What} to {destination.Name}. To analyse it:");
                writer.WriteLine($"  {simulated.NextCommand(destination.Name)}");
            }
        );
        return Task.CompletedTask;
    }

    /// <param name="What">What was written, in a few words.</param>
    /// <param name="Options">The generator's settings, for result.json.</param>
    /// <param name="NextCommand">The command line that analyses it, given the folder's name.</param>
    protected sealed record Simulated(string What, JsonObject Options, Func<string, string> NextCommand);
}
