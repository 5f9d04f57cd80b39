using System.Buffers;
using System.Buffers.Binary;
using System.IO.MemoryMappedFiles;
using Cica.Numerics;

namespace Cica.Formats;

/// <summary>
/// One subject's masked samples as a file that can be mapped: the form in which silos store subjects, and in which a
/// study larger than memory waits on disk. A 64-byte header (the signature, then version, time points, variables and
/// bytes a sample as 32-bit integers) is followed by the samples, time point by time point, all little-endian.
/// </summary>
internal static class SampleFile
{
    public const int Version = 1;
    public const int HeaderBytes = 64;

    private static ReadOnlySpan<byte> Signature => "CICASUBJ"u8;

    /// <summary>Passes on the bytes of the file, in order.</summary>
    public static void Write(Samples samples, Action<ReadOnlySpan<byte>> sink)
    {
        Span<byte> header = new byte[HeaderBytes];
        Signature.CopyTo(header);
        BinaryPrimitives.WriteInt32LittleEndian(header[8..], Version);
        BinaryPrimitives.WriteInt32LittleEndian(header[12..], samples.Times);
        BinaryPrimitives.WriteInt32LittleEndian(header[16..], samples.Variables);
        BinaryPrimitives.WriteInt32LittleEndian(header[20..], samples.IsSingle ? sizeof(float) : sizeof(double));
        sink(header);
        samples.CopyBytes(sink);
    }

    /// <summary>Maps a file; the mapping ends when the samples are collected.</summary>
    public static Samples Map(string path) =>
        Map(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete));

    /// <summary>The same samples, moved to a temporary file that vanishes with them, even if the process is killed.</summary>
    public static Samples Spill(Samples samples)
    {
        string path = Path.Combine(Path.GetTempPath(), $"cica-{Guid.NewGuid():N}.samples");
        try
        {
            using var file = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 1 << 16);
            File.Delete(path);
            Write(samples, file.Write);
            file.Position = 0;
            return Map(file);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{Path.GetTempPath()}: the study is too large for memory and cannot be kept in this folder "
                    + $"({exception.Message}). Set TMPDIR to a folder with room for it, or raise --memory.",
                exception
            );
        }
    }

    private static Samples Map(FileStream file)
    {
        using (file)
        {
            Span<byte> header = stackalloc byte[HeaderBytes];
            bool known =
                file.ReadAtLeast(header, HeaderBytes, throwOnEndOfStream: false) == HeaderBytes
                && header.StartsWith(Signature);
            int version = BinaryPrimitives.ReadInt32LittleEndian(header[8..]);
            if (known && version > Version)
            {
                throw new InputException(
                    $"{file.Name}: a newer cica stored this subject (format {version}). Update cica."
                );
            }

            int times = BinaryPrimitives.ReadInt32LittleEndian(header[12..]);
            int variables = BinaryPrimitives.ReadInt32LittleEndian(header[16..]);
            int size = BinaryPrimitives.ReadInt32LittleEndian(header[20..]);
            long count = (long)times * variables;
            if (
                !known
                || times < 1
                || variables < 1
                || count > Array.MaxLength
                || size is not (sizeof(float) or sizeof(double))
                || file.Length != HeaderBytes + (count * size)
            )
            {
                throw new InputException(
                    $"{file.Name}: the stored subject is damaged. Delete it and submit the study again."
                );
            }

            using var map = MemoryMappedFile.CreateFromFile(
                file,
                null,
                0,
                MemoryMappedFileAccess.Read,
                HandleInheritability.None,
                leaveOpen: true
            );
            var view = map.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
            return size == sizeof(float)
                ? new Samples(times, variables, new MappedMemory<float>(view, (int)count).Memory)
                : new Samples(times, variables, new MappedMemory<double>(view, (int)count).Memory);
        }
    }

    private sealed unsafe class MappedMemory<T>(MemoryMappedViewAccessor view, int count) : MemoryManager<T>
        where T : unmanaged
    {
        private T* Start =>
            (T*)(view.SafeMemoryMappedViewHandle.DangerousGetHandle() + view.PointerOffset + HeaderBytes);

        public override Span<T> GetSpan() => new(Start, count);

        public override MemoryHandle Pin(int elementIndex = 0) => new(Start + elementIndex, default, this);

        public override void Unpin() { }

        protected override void Dispose(bool disposing) => view.Dispose();
    }
}
