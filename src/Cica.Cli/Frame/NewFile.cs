namespace Cica.Cli;

/// <summary>A single output file that appears whole or not at all, and replaces another only on request.</summary>
internal static class NewFile
{
    /// <param name="path">Where the file goes.</param>
    /// <param name="force">Whether it may replace a file.</param>
    /// <param name="write">Writes to the path that it is given, which ends in the same name.</param>
    public static void Write(string path, bool force, Action<string> write)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? "";
        if (Directory.Exists(path) || (File.Exists(path) && !force) || !Directory.Exists(folder))
        {
            throw new InputException(
                File.Exists(path)
                    ? $"{path}: this file exists. Choose another --out, or add --force to replace it."
                    : $"{path}: --out must name a file in a folder that exists."
            );
        }

        string draft = Path.Combine(folder, $".cica-partial-{Guid.NewGuid():N}");
        try
        {
            Directory.CreateDirectory(draft);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: {folder} is not writable. Choose another --out.", exception);
        }

        try
        {
            write(Path.Combine(draft, Path.GetFileName(path)));
            File.Move(Path.Combine(draft, Path.GetFileName(path)), path, overwrite: force);
        }
        finally
        {
            Directory.Delete(draft, recursive: true);
        }
    }
}
