using System.Numerics;

namespace Cica.Formats;

/// <summary>One series in a file. Its size and its variables are known; its values can be read, once.</summary>
internal abstract class Scan(StudyFile file)
{
    public StudyFile File => file;

    /// <summary>Which of its file's matrices this is, if there are several.</summary>
    public string? Part { get; init; }

    /// <summary>The scan as messages name it.</summary>
    public string Label => Part is null ? File.Path : $"{File.Path} ({Part})";

    public double? TrSeconds { get; init; }

    /// <summary>Whether single precision holds the values exactly.</summary>
    public required bool IsSingle { get; init; }

    /// <summary>The files with their hashes, once the values have been read.</summary>
    public IReadOnlyList<InputFile> Inputs { get; protected set; } = [];

    public abstract int Times { get; }

    /// <summary>All the variables in the file.</summary>
    public abstract VariableSpace Space { get; }

    /// <summary>Passes on the time points in order, as float if <see cref="IsSingle"/> and else as double.</summary>
    public abstract void ReadFrames<T>(Action<ReadOnlySpan<T>> sink)
        where T : unmanaged, INumber<T>;
}
