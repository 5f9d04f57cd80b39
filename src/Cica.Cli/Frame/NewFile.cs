using System.CommandLine;
using Cica.Methods;
using Cica.Reports;

namespace Cica.Cli;

/// <summary>A single output file that appears whole or not at all, and replaces another only on request.</summary>
internal static class NewFile
{
    /// <summary>Refuses a command line whose --out is a file that the same line names as an input.</summary>
    public static void ThrowIfReplacesInput(ParseResult parse)
    {
        if (NamedPaths.Output(parse) is not { } output || !File.Exists(output))
        {
            return;
        }

        if (NamedPaths.Inputs(parse).FirstOrDefault(input => RealPath.Holds(output, input)) is { } replaced)
        {
            throw new InputException(
                $"{output}: writing this file would delete the input {replaced}. Choose another --out."
            );
        }
    }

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
            string written = Path.Combine(draft, Path.GetFileName(path));
            write(written);
            Durable.Flush(written);
            File.Move(written, path, overwrite: force);
            Durable.FlushNameOf(path);
        }
        finally
        {
            Directory.Delete(draft, recursive: true);
        }
    }
}
