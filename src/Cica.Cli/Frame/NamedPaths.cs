using System.CommandLine;
using System.CommandLine.Parsing;

namespace Cica.Cli;

/// <summary>
/// The files and folders that a command line names. They are found from its words, so that no command, and no option
/// that is added later, can forget to protect what it reads from --force.
/// </summary>
internal static class NamedPaths
{
    private const string OutOption = "--out";

    /// <summary>What help calls the values that may be folders.</summary>
    private static readonly string[] FolderShapes = ["RESULT", "INPUT", "DIR"];

    public static string? Output(ParseResult parse) =>
        parse.CommandResult.Children.OfType<OptionResult>().FirstOrDefault(given => given.Option.Name == OutOption)
            is { Tokens: [var token] }
            ? token.Value
            : null;

    /// <summary>All that exist, but for --out.</summary>
    public static IEnumerable<string> Inputs(ParseResult parse) =>
        from given in parse.CommandResult.Children
        where given is not (OptionResult { Option.Name: OutOption } or ArgumentResult { Argument.Name: "JOB" })
        from token in given.Tokens
        from path in Readings(token.Value)
        where File.Exists(path) || (Directory.Exists(path) && MayBeFolder(given, token.Value))
        select path;

    /// <summary>A word may be a path, a list of them, or a pattern within a folder.</summary>
    private static IEnumerable<string> Readings(string word)
    {
        int wildcard = word.IndexOfAny(['*', '?', '[']);
        string? patternFolder = wildcard > 0 ? Path.GetDirectoryName(word[..(wildcard + 1)]) : null;
        return word.Split(',').Prepend(word).Append(patternFolder).OfType<string>();
    }

    /// <summary>In <c>--route gram --out gram</c>, the first word only happens to be the name of a folder.</summary>
    private static bool MayBeFolder(SymbolResult given, string word) =>
        given is not OptionResult { Option: var option }
        || word.AsSpan().ContainsAny('/', Path.DirectorySeparatorChar)
        || FolderShapes.Any(shape => option.HelpName?.Contains(shape, StringComparison.Ordinal) == true);
}
