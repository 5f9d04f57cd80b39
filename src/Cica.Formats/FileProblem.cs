namespace Cica.Formats;

/// <summary>The errors that every reader shares.</summary>
internal static class FileProblem
{
    public static InputException Damaged(string path, string cause, Exception? inner = null) =>
        new($"{path}: the file is damaged: {cause}. Copy or export it again.", inner);

    public static InputException CutShort(string path) =>
        new($"{path}: the file is truncated: it ends before all its data. Copy or download it again.");

    public static InputException Changed(string path) =>
        new($"{path}: the file changed while it was being read. Wait until it is complete.");

    /// <summary>The file is sound, but no subject's series. In a folder, such a file is a stray.</summary>
    public static InputException NotSeries(string path, string message) =>
        new($"{path}: {message}", new NotSeriesException());

    public static bool IsNotSeries(InputException problem) => problem.InnerException is NotSeriesException;

    private sealed class NotSeriesException : Exception;
}
