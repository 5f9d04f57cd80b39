using System.CommandLine;

namespace Cica.Cli;

/// <summary>What may follow on a command line. The scripts of <see cref="CompletionCommand"/> ask this at each Tab.</summary>
internal static class Completion
{
    /// <summary>The first argument of such a request. The words before the cursor follow, and then the one being typed.</summary>
    public const string Request = "__complete";

    /// <summary>Goes in front of the word being typed, since some shells drop an empty argument.</summary>
    public const char Cursor = '@';

    /// <summary>The commands, options or values that begin with what is typed. With none, the shell offers files.</summary>
    public static IEnumerable<string> Offer(Command root, IReadOnlyList<string> before, string typed)
    {
        var command = root;
        foreach (string word in before)
        {
            command = command.Subcommands.FirstOrDefault(inner => inner.Name == word) ?? command;
        }

        return Candidates(command, before is [.., var last] ? last : "", typed)
            .Where(candidate => candidate.StartsWith(typed, StringComparison.Ordinal));
    }

    private static IEnumerable<string> Candidates(Command command, string previous, string typed)
    {
        // Options straight after 'cica simulate' or 'cica jobs' go to the first of their commands.
        bool skipsName = typed.StartsWith('-') || previous.StartsWith('-');
        var owner = command is not RootCommand && command.Subcommands is [var first, ..] && skipsName ? first : command;
        var options = HelpPage.OptionsOf(owner).ToList();
        var awaiting = options.Find(option => option.Name == previous || option.Aliases.Contains(previous));
        if (awaiting is not null && HelpPage.TakesValue(awaiting))
        {
            return WordsIn(awaiting.HelpName);
        }

        if (typed.StartsWith('-'))
        {
            return options.Select(option => option.Name);
        }

        return owner
            .Subcommands.Select(inner => inner.Name)
            .Concat(owner.Arguments.SelectMany(argument => WordsIn(argument.HelpName)));
    }

    /// <summary>Help writes the words to type in lower case, and what stands for a value in capitals: FILE|auto|none.</summary>
    private static IEnumerable<string> WordsIn(string? shape)
    {
        string[] parts = shape?.Split('|') ?? [];
        bool takesPath = parts.Contains("FILE") || parts.Contains("TABLE");
        return takesPath ? [] : parts.Where(part => part.Any(char.IsLower) || part.All(char.IsAsciiDigit));
    }
}
