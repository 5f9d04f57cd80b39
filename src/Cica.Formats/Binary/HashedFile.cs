using System.Security.Cryptography;

namespace Cica.Formats;

/// <summary>A file that was read, with the SHA-256 of its bytes in hexadecimal.</summary>
internal sealed record InputFile(string Path, string Sha256);

/// <summary>The bytes of a file as they are on disk, hashed on their way through when that is asked for.</summary>
internal sealed class HashedFile : ForwardStream
{
    private readonly FileStream _file;
    private readonly IncrementalHash? _hash;

    public HashedFile(string path, bool hash)
    {
        _file = Open(path);
        _hash = hash ? IncrementalHash.CreateHash(HashAlgorithmName.SHA256) : null;
    }

    public override long Length => _file.Length;

    /// <summary>Opens a file for reading only, or says why there is nothing to read.</summary>
    public static FileStream Open(string path)
    {
        FileStream file;
        try
        {
            file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: {WhyUnreadable(path, exception)}", exception);
        }

        if (file.CanSeek && file.Length > 0)
        {
            return file;
        }

        string cause = file.CanSeek
            ? "the file is empty. Copy or export it again."
            : "this is a pipe. Save it as a file.";
        file.Dispose();
        throw new InputException($"{path}: {cause}");
    }

    /// <summary>Reads at any place, without moving on and without hashing.</summary>
    public Span<byte> Peek(long offset, Span<byte> into) =>
        into[..RandomAccess.Read(_file.SafeFileHandle, into, offset)];

    /// <summary>Moves on without reading, which is possible where no hash is kept.</summary>
    public bool TrySkip(long count)
    {
        if (_hash is null)
        {
            _file.Position += count;
        }

        return _hash is null;
    }

    public override int Read(Span<byte> buffer)
    {
        int read = _file.Read(buffer);
        _hash?.AppendData(buffer[..read]);
        return read;
    }

    /// <summary>Reads what is left and gives the hash of the whole file, or nothing if none was asked for.</summary>
    public string Finish()
    {
        if (_file.Position < _file.Length)
        {
            CopyTo(Null);
        }

        return Convert.ToHexStringLower(_hash?.GetCurrentHash() ?? []);
    }

    protected override void Dispose(bool disposing)
    {
        _file.Dispose();
        _hash?.Dispose();
        base.Dispose(disposing);
    }

    private static string WhyUnreadable(string path, Exception exception) =>
        exception switch
        {
            _ when Directory.Exists(path) => "this is a folder. Name a file.",
            FileNotFoundException when new FileInfo(path).LinkTarget is not null =>
                "the link points to nothing. In a DataLad or git-annex dataset, fetch the file with 'datalad get'.",
            FileNotFoundException or DirectoryNotFoundException or ArgumentException =>
                "there is no such file. Check the path.",
            UnauthorizedAccessException => "you may not read this file. Check its permissions.",
            _ => $"the file cannot be read ({exception.Message}). Check the path and the disk.",
        };
}
