using System.IO.Enumeration;
using Cica.Numerics;

namespace Cica.Formats;

/// <summary>Paths with wildcards: <c>*</c> and <c>?</c> within a name, and <c>**</c> for any depth of folders.</summary>
internal static class Glob
{
    public static bool IsPattern(string path) => path.AsSpan().ContainsAny('*', '?') && !Path.Exists(path);

    public static bool Matches(string pattern, string name) => FileSystemName.MatchesSimpleExpression(pattern, name);

    /// <summary>The files and folders that match. Hidden ones match only a pattern that starts with a dot.</summary>
    public static IEnumerable<string> Expand(string pattern)
    {
        string root = Path.GetPathRoot(pattern) ?? "";
        IEnumerable<string> paths = [root];
        foreach (
            string step in pattern[root.Length..]
                .Split(['/', Path.DirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries)
        )
        {
            paths =
                step == "**" ? paths.SelectMany(folder => Folders(folder, _ => true))
                : step.AsSpan().ContainsAny('*', '?')
                    ? paths
                        .SelectMany(folder => Entries(folder, step.StartsWith('.')))
                        .Where(path => Matches(step, Path.GetFileName(path)))
                : paths.Select(folder => Path.Join(folder, step)).Where(Path.Exists);
        }

        return paths.Select(path => path == "" ? "." : path);
    }

    /// <summary>The files in a folder, and in the folders below it that are to be entered.</summary>
    public static IEnumerable<string> Files(string folder, Func<string, bool> enter) =>
        Folders(folder, enter)
            .SelectMany(inner => Entries(inner, hidden: false))
            .Where(path => !Directory.Exists(path));

    // Links are followed, each to its target once, so that a loop of them ends.
    private static IEnumerable<string> Folders(string root, Func<string, bool> enter)
    {
        var seen = new HashSet<string> { Path.TrimEndingDirectorySeparator(Path.GetFullPath(root == "" ? "." : root)) };
        var pending = new Queue<string>([root]);
        while (pending.TryDequeue(out string? folder))
        {
            yield return folder;
            foreach (string inner in Entries(folder, hidden: false).Where(Directory.Exists).Where(enter))
            {
                string target = Directory.ResolveLinkTarget(inner, returnFinalTarget: true)?.FullName
                    ?? Path.GetFullPath(inner);
                if (seen.Add(Path.TrimEndingDirectorySeparator(target)))
                {
                    pending.Enqueue(inner);
                }
            }
        }
    }

    private static string[] Entries(string folder, bool hidden)
    {
        Compute.ThrowIfCancelled();
        try
        {
            return folder != "" && !Directory.Exists(folder)
                ? []
                :
                [
                    .. Directory
                        .EnumerateFileSystemEntries(folder == "" ? "." : folder)
                        .Select(entry => Path.GetFileName(entry))
                        .Where(name => hidden || !(name.StartsWith('.') || name is "__MACOSX" or "lost+found"))
                        .Select(name => Path.Join(folder, name)),
                ];
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{folder}: the folder cannot be listed ({exception.Message}). Check its permissions.",
                exception
            );
        }
    }
}
