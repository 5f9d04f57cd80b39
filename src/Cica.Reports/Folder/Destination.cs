using Cica.Formats;

namespace Cica.Reports;

/// <summary>The place that --out names, checked before any work begins.</summary>
internal sealed class Destination
{
    private readonly bool _force;

    /// <param name="name">The path as the user gave it.</param>
    /// <param name="force">Whether an earlier result there may be replaced.</param>
    public Destination(string name, bool force)
    {
        if (string.IsNullOrWhiteSpace(name))
        {
            throw new InputException("--out is empty. Give the name of a folder to create.");
        }

        var folder = new DirectoryInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(name)));
        FullPath = folder.LinkTarget is null
            ? folder.FullName
            : folder.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        (Name, _force) = (name, force);
        if (Holds(Environment.CurrentDirectory))
        {
            throw new InputException(
                $"{Name}: the result would replace the current folder. Give --out a folder of its own."
            );
        }

        ThrowIfTaken();
        ThrowIfUnwritable();
    }

    public string Name { get; }

    public string FullPath { get; }

    /// <summary>A new hidden path in the same folder, from which a rename cannot cross file systems.</summary>
    public string Sibling(string purpose) =>
        Path.Combine(Path.GetDirectoryName(FullPath)!, $".cica-{purpose}-{Guid.NewGuid():N}");

    public void ThrowIfTaken()
    {
        if (File.Exists(FullPath))
        {
            throw new InputException($"{Name}: this is a file. Give --out the name of a folder to create.");
        }

        if (!Directory.Exists(FullPath) || !Directory.EnumerateFileSystemEntries(FullPath).Any())
        {
            return;
        }

        if (!StoredResult.IsResultFolder(FullPath))
        {
            throw new InputException(
                $"{Name}: this folder exists and is not a cica result, so it is never replaced. Choose another --out."
            );
        }

        if (!_force)
        {
            throw new InputException(
                $"{Name}: this folder already holds a result. Choose another --out, or add --force to replace it."
            );
        }
    }

    /// <summary>Replacing a folder must not delete the data that the run was given.</summary>
    public void ThrowIfHoldsInputs(StudyDescription study)
    {
        if (
            study
                .Subjects.SelectMany(subject => subject.Files)
                .FirstOrDefault(file => Holds(Path.GetFullPath(file.Path))) is
            { } input
        )
        {
            throw new InputException(
                $"{Name}: replacing this folder would delete the input {input.Path}. Choose another --out."
            );
        }
    }

    private bool Holds(string path) =>
        Path.GetRelativePath(FullPath, path) is var relative
        && !Path.IsPathRooted(relative)
        && relative.Split(Path.DirectorySeparatorChar)[0] != "..";

    private void ThrowIfUnwritable()
    {
        string parent = Path.GetDirectoryName(FullPath)!;
        while (!Path.Exists(parent))
        {
            parent = Path.GetDirectoryName(parent)!;
        }

        try
        {
            Directory.CreateDirectory(Path.Combine(parent, Path.GetFileName(Sibling("probe")))).Delete();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            string cause = File.Exists(parent) ? "is a file" : "is not writable";
            throw new InputException(
                $"{Name}: the result cannot be written, because {parent} {cause}. Choose another --out.",
                exception
            );
        }
    }
}
