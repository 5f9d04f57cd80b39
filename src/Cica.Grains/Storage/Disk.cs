using Cica.Methods;

namespace Cica.Grains;

/// <summary>
/// How stores and checkpoints read and write their files, which belong to their owner alone. Tests override the virtual
/// methods to make a disk that fails.
/// </summary>
internal class Disk
{
    private const int Attempts = 3;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    public static bool IsFault(Exception exception) => exception is IOException or UnauthorizedAccessException;

    /// <summary>Runs file work on a thread of its own. A slow disk must not hold the threads that answer Orleans' probes.</summary>
    public static Task<T> RunAsync<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <inheritdoc cref="RunAsync{T}"/>
    public static Task RunAsync(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>Tries a few times, for faults such as a stale handle, which the next attempt does not meet.</summary>
    public static T Insist<T>(Func<T> work)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return work();
            }
            catch (Exception exception) when (IsFault(exception) && attempt < Attempts)
            {
                Thread.Sleep(attempt * Pause);
            }
        }
    }

    /// <inheritdoc cref="Insist{T}"/>
    public static void Insist(Action work) =>
        Insist(() =>
        {
            work();
            return true;
        });

    /// <summary>Makes a folder for its owner alone, or closes one that is there to users outside its group.</summary>
    public static string CreateFolder(string path)
    {
        const UnixFileMode Owner = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
        const UnixFileMode Others = UnixFileMode.OtherRead | UnixFileMode.OtherWrite | UnixFileMode.OtherExecute;
        if (OperatingSystem.IsWindows())
        {
            return Directory.CreateDirectory(path).FullName;
        }

        var folder = Directory.CreateDirectory(path, Owner);
        try
        {
            if ((folder.UnixFileMode & Others) != 0)
            {
                folder.UnixFileMode &= ~Others;
            }
        }
        catch (Exception exception) when (IsFault(exception))
        {
            // The folder is another user's, or its file system has no modes.
        }

        return folder.FullName;
    }

    public static void DeleteFolder(string path)
    {
        if (Directory.Exists(path))
        {
            Directory.Delete(path, recursive: true);
        }
    }

    public virtual Stream OpenRead(string path) =>
        new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    /// <inheritdoc cref="AtomicFile.Write"/>
    public virtual void Write(string path, Action<Stream> write, bool flush = true) =>
        AtomicFile.Write(path, write, flush, ownerOnly: true);

    /// <summary>Writes a part of a file, which is made if need be.</summary>
    public virtual void WriteAt(string path, long offset, byte[] bytes)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.OpenOrCreate,
            Access = FileAccess.Write,
            Share = FileShare.ReadWrite,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var file = new FileStream(path, options);
        file.Position = offset;
        file.Write(bytes);
    }

    /// <summary>Writes a file, and reads it back to see that it is whole.</summary>
    public void Save(StoredFormat format, string path, object content) =>
        Insist(() =>
        {
            Write(path, stream => format.Write(stream, content, content.GetType()));
            if (!IsWhole(format, path))
            {
                throw new IOException($"{path} does not read back as it was written");
            }
        });

    /// <exception cref="InputException">The file is damaged.</exception>
    public T Load<T>(StoredFormat format, string path) =>
        Insist(() =>
        {
            using var stream = OpenRead(path);
            return (T)format.Read(stream, typeof(T), path);
        });

    /// <returns>Null if the file is missing or damaged.</returns>
    public T? TryLoad<T>(StoredFormat format, string path)
        where T : class
    {
        try
        {
            return File.Exists(path) ? Load<T>(format, path) : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Whether the file is there, and has its checksum.</summary>
    public bool IsWhole(StoredFormat format, string path)
    {
        try
        {
            using var stream = OpenRead(path);
            format.Check(stream, path);
            return true;
        }
        catch (Exception exception) when (exception is InputException or FileNotFoundException)
        {
            return false;
        }
    }

    /// <summary>The part of a file that one call carries; less at its end.</summary>
    public byte[] ReadChunk(string path, long offset) =>
        Insist(() =>
        {
            using var file = OpenRead(path);
            file.Position = Math.Clamp(offset, 0, file.Length);
            var bytes = new byte[Math.Min(file.Length - file.Position, Contracts.IStoreGrain.ChunkBytes)];
            file.ReadExactly(bytes);
            return bytes;
        });
}
