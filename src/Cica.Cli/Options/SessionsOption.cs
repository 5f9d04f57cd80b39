using System.CommandLine;
using Cica.Formats;

namespace Cica.Cli;

/// <summary>--sessions, for the commands that compare a participant's visits.</summary>
internal sealed class SessionsOption : Option<string>
{
    public SessionsOption()
        : base("--sessions") =>
        (Description, HelpName) = (
            "A table with the columns file (or id), participant and visit. [default: from names like sub-1_ses-2]",
            "TABLE"
        );

    /// <summary>Opens the table at once, and gives the way to each scan's session.</summary>
    public Func<Study, IReadOnlyList<Session?>> Read(ParseResult parse)
    {
        var table = parse.GetValue(this) is { } path ? new SessionTable(path) : null;
        return study => table?.For(study.Description.Subjects) ?? study.Sessions;
    }
}
