using System.CommandLine;
using Cica.Formats;
using Cica.Reports;

namespace Cica.Cli;

/// <summary>The options that say whether and how report.html is drawn.</summary>
internal sealed class ReportOptionSet
{
    private readonly Option<bool> _none = new("--no-report") { Description = "Write no report.html." };

    public Option<string> Background { get; } =
        new("--background")
        {
            Description = "An image to draw under the maps. [default: the mean of the first scans]",
            HelpName = "FILE",
        };

    public IEnumerable<Option> All => [_none, Background];

    /// <summary>Null for no report. The background is opened now, so that a bad one stops the run before it begins.</summary>
    public ReportOptions? Read(ParseResult parse)
    {
        using var image = parse.GetValue(Background) is { } path ? VolumeImage.Open(path) : null;
        return parse.GetValue(_none) ? null : new ReportOptions(parse.GetValue(Background));
    }
}
