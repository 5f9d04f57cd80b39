using System.CommandLine;
using System.Text.Json.Nodes;
using Cica.Formats;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class InfoCommand : CicaCommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "An image, a matrix file or a table." };

    public InfoCommand()
        : base(
            "info",
            "Say what a file holds: its format, shape, geometry and sums.",
            "cica info sub-01_bold.nii.gz --json"
        ) => Add(_file);

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var facts = FileFacts.Of(parse.GetRequiredValue(_file));
        terminal.Print(
            facts,
            writer =>
            {
                foreach (var (name, value) in facts.Where(fact => fact.Value is not null))
                {
                    var lines =
                        value is JsonArray { Count: > 0 } rows && rows[0] is not JsonValue
                            ? rows.Select(row => Show(name, row))
                            : [Show(name, value)];
                    writer.WriteLine(
                        $"{name.Replace('_', ' '),-16}{string.Join($"\n{"",-16}", lines.Select(TextColumns.Printable))}"
                    );
                }
            }
        );
        return Task.CompletedTask;
    }

    private static string Show(string name, JsonNode? value) =>
        value switch
        {
            JsonObject array => $"{array["name"]}: {Show("shape", array["shape"])}",
            JsonArray items => string.Join(name == "shape" ? " x " : "  ", items.Select(item => Show(name, item))),
            JsonValue number when number.TryGetValue(out double real) => $"{real:G7}",
            _ => $"{value}",
        };
}
