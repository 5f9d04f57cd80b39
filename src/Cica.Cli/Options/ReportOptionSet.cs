using System.CommandLine;
using Cica.Reports;

namespace Cica.Cli;

/// <summary>The options that say whether and how report.html is drawn.</summary>
internal sealed class ReportOptionSet
{
    private readonly Option<bool> _none = new("--no-report") { Description = "Write no report.html." };
    private readonly Option<string> _background = new("--background")
    {
        Description = "An image to draw under the maps. [default: the mean of the first scans]",
        HelpName = "FILE",
    };
    private readonly Option<string> _template = new("--template")
    {
        Description = "Maps or labels of known networks. The report names each map after its best match.",
        HelpName = "FILE",
    };
    private readonly Option<string> _templateLabels = new("--template-labels")
    {
        Description = "The names of those networks. [default: the table beside the template, if there is one]",
        HelpName = "TABLE",
    };

    public IReadOnlyList<Option> All => [_none, .. Drawing];

    /// <summary>For the command that does nothing but draw.</summary>
    public IReadOnlyList<Option> Drawing => [_background, _template, _templateLabels];

    /// <summary>Null for no report. The files are opened now, so that a bad one stops the run before it begins.</summary>
    public ReportOptions? Read(ParseResult parse)
    {
        var options = new ReportOptions
        {
            Background = parse.GetValue(_background),
            Template = parse.GetValue(_template),
            TemplateLabels = parse.GetValue(_templateLabels),
        };
        if (options.Template is not null && parse.GetValue(_none))
        {
            throw new InputException(
                "--template names the networks in the report, so it cannot go with --no-report. Leave one out."
            );
        }

        options.Validate();
        return parse.GetValue(_none) ? null : options;
    }
}
