namespace Cica.Reports;

/// <summary>Compares paths by where they lead, through any symbolic links.</summary>
internal static class RealPath
{
    /// <summary>As many links as Linux follows before it takes them for a loop.</summary>
    private const int MostLinks = 40;

    /// <summary>Whether <paramref name="path"/> is <paramref name="place"/>, lies in it, or is reached by way of it.</summary>
    public static bool Holds(string place, string path)
    {
        string real = Route(place).Last();
        return Route(path).Any(step => IsWithin(real, step));
    }

    private static bool IsWithin(string folder, string path)
    {
        string relative = Path.GetRelativePath(folder, path);
        return !Path.IsPathRooted(relative) && relative.Split(Path.DirectorySeparatorChar)[0] != "..";
    }

    /// <summary>Each link that is met on the way to a path, and at last the path without links.</summary>
    private static IEnumerable<string> Route(string path)
    {
        string full = Path.GetFullPath(path);
        string reached = Path.GetPathRoot(full)!;
        var ahead = new Stack<string>(Enumerable.Reverse(Names(full)));
        int links = 0;
        while (ahead.TryPop(out string? name))
        {
            string next = Path.GetFullPath(Path.Combine(reached, name));
            if (links == MostLinks || new FileInfo(next).LinkTarget is not { } target)
            {
                reached = next;
                continue;
            }

            yield return next;
            links++;
            reached = Path.IsPathRooted(target) ? Path.GetPathRoot(target)! : reached;
            foreach (string inner in Enumerable.Reverse(Names(target)))
            {
                ahead.Push(inner);
            }
        }

        yield return reached;
    }

    private static string[] Names(string path) =>
        path[Path.GetPathRoot(path.AsSpan()).Length..]
            .Split(
                [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar],
                StringSplitOptions.RemoveEmptyEntries
            );
}
