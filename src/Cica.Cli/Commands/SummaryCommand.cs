using System.CommandLine;

namespace Cica.Cli;

internal sealed class SummaryCommand : CicaCommand
{
    private readonly ModelOptionSet _model = new();

    public SummaryCommand()
        : base(
            "summary",
            "Show a fitted model: its clusters, their members, and the variance explained.",
            "cica summary result -q 5 -r 4"
        )
    {
        Add(_model.Result);
        AddAll(_model.All);
    }

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        if (_model.OpenOtherResult(parse) is { } other)
        {
            terminal.Print(other);
        }
        else
        {
            terminal.Print(_model.Open(parse).Summarize());
        }

        return Task.CompletedTask;
    }
}
