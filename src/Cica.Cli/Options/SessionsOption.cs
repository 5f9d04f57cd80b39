using System.CommandLine;
using Cica.Formats;

namespace Cica.Cli;

/// <summary>--sessions, for the commands that compare a participant's visits.</summary>
internal sealed class SessionsOption : Option<string>
{
    public SessionsOption()
        : base("--sessions")
    {
        Description =
            "A table with the columns file (or id), participant and visit. [default: from names like sub-1_ses-2]";
        HelpName = "TABLE";
    }

    /// <summary>Opens the table, if one is given.</summary>
    public SessionTable? Read(ParseResult parse) => parse.GetValue(this) is { } path ? new SessionTable(path) : null;
}
