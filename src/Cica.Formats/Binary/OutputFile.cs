using System.IO.Compression;

namespace Cica.Formats;

/// <summary>Where every writer gets its stream.</summary>
internal static class OutputFile
{
    /// <summary>Creates or replaces a file, which is gzipped if its name says so.</summary>
    public static Stream Create(string path)
    {
        try
        {
            var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, 1 << 16);
            return FileNames.IsGzip(path) ? Gzip(file) : file;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{path}: the file cannot be written ({exception.Message}). Choose another place for it.",
                exception
            );
        }
    }

    private static BufferedStream Gzip(Stream file) => new(new GZipStream(file, CompressionLevel.Fastest), 1 << 16);
}
