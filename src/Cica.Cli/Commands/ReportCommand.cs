using System.CommandLine;
using System.Text.Json.Nodes;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class ReportCommand : CicaCommand
{
    private readonly Argument<string> _result = new("RESULT") { Description = "A result folder." };
    private readonly ReportOptionSet _report = new();

    public ReportCommand()
        : base(
            "report",
            "Make a result's report.html again, from its folder alone.",
            "cica report result --background template.nii.gz"
        )
    {
        Add(_result);
        AddAll(_report.Drawing);
    }

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var result = SavedResult.Open(parse.GetRequiredValue(_result));
        string path = result.WriteReport(_report.Read(parse));
        terminal.Print(new JsonObject { ["report"] = path }, writer => writer.WriteLine($"Wrote {path}."));
        return Task.CompletedTask;
    }
}
