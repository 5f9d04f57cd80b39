using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.Numerics;
using System.Runtime.InteropServices;
using Cica.Numerics;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;

namespace Cica.Formats;

/// <summary>
/// The content of a file from start to end, decompressed as its first bytes require, whatever its name says. Every
/// failure is an <see cref="InputException"/>, and nothing is allocated for data that the file cannot hold.
/// </summary>
internal sealed class ByteSource : ForwardStream
{
    /// <summary>No deflated stream expands by more than this factor.</summary>
    public const int DeflateRatio = 1032;

    private const int Chunk = 1 << 18;

    /// <summary>A compressed file that claims more than this, and to expand more than scans do, must first prove it.</summary>
    private const long ProveAbove = 32 << 20;
    private const int UsualRatio = 64;

    private static readonly SearchValues<byte> CellEnds = SearchValues.Create(" \t\r\n,;|"u8);

    private readonly Stream _content;
    private readonly HashedFile? _file;
    private readonly long _capacity;
    private double _proved;

    /// <summary>Reads a part of a file that yields at most <paramref name="capacity"/> bytes.</summary>
    public ByteSource(string path, Stream content, long capacity) =>
        (Path, _content, _capacity) = (path, content, capacity);

    private ByteSource(string path, Stream content, long capacity, HashedFile file)
        : this(path, content, capacity) => _file = file;

    public string Path { get; }

    /// <summary>The number of bytes of content read so far.</summary>
    public long Offset { get; private set; }

    public static ByteSource Open(string path, bool hash = false)
    {
        var file = new HashedFile(path, hash);
        var start = file.Peek(0, stackalloc byte[32]);
        if (start.StartsWith("version https://git-lfs"u8))
        {
            file.Dispose();
            throw new InputException(
                $"{path}: this is a Git LFS pointer, not the data. Fetch them with 'git lfs pull'."
            );
        }

        return start switch
        {
            [0x1f, 0x8b, ..] => new(path, Gunzip(file), file.Length * DeflateRatio, file),
            [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..]
            or [0xfd, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', ..] => new(
                path,
                Unpack(path, file, xz: start[0] == 0xfd),
                long.MaxValue,
                file
            ),
            _ => new(path, file, file.Length, file),
        };
    }

    public override int Read(Span<byte> buffer)
    {
        Compute.ThrowIfCancelled();
        try
        {
            int read = _content.Read(buffer[..Math.Min(buffer.Length, Chunk)]);
            Offset += read;
            return read;
        }
        catch (Exception exception)
            when (exception is not (InputException or OperationCanceledException or OutOfMemoryException))
        {
            // Decompressors report bad data with exceptions of many types.
            throw FileProblem.Damaged(
                Path,
                $"its data cannot be unpacked or read ({exception.Message.TrimEnd('.')})",
                exception
            );
        }
    }

    /// <summary>Refuses a claim that so many more bytes follow, if they cannot.</summary>
    public void Require(double bytes)
    {
        if (bytes < 0 || bytes > _capacity - Offset)
        {
            throw FileProblem.CutShort(Path);
        }

        double end = Offset + bytes;
        if (bytes > ProveAbove && end > _proved && _file is not null && end > (double)_file.Length * UsualRatio)
        {
            using var trial = Open(Path);
            if (trial.Discard((long)end) < end)
            {
                throw FileProblem.CutShort(Path);
            }

            _proved = end;
        }
    }

    public void Fill(Span<byte> into)
    {
        if (ReadAtLeast(into, into.Length, throwOnEndOfStream: false) < into.Length)
        {
            throw FileProblem.CutShort(Path);
        }
    }

    public int ReadInt32(bool bigEndian)
    {
        Span<byte> bytes = stackalloc byte[sizeof(int)];
        Fill(bytes);
        return bigEndian ? BinaryPrimitives.ReadInt32BigEndian(bytes) : BinaryPrimitives.ReadInt32LittleEndian(bytes);
    }

    public byte[] ReadBytes(long count)
    {
        Require(count);
        return ReadGrowing<byte>(Limits.Count(Path, count), Fill);
    }

    public void Skip(long count)
    {
        Require(count);
        if (_content == _file && _file.TrySkip(count))
        {
            Offset += count;
        }
        else if (Discard(count) < count)
        {
            throw FileProblem.CutShort(Path);
        }
    }

    /// <summary>Decodes the next values into float or double.</summary>
    public void ReadValues<T>(ElementType type, Span<T> into)
        where T : unmanaged, INumber<T>
    {
        byte[]? buffer = type.Is<T>() ? null : ArrayPool<byte>.Shared.Rent(Chunk);
        while (!into.IsEmpty)
        {
            var part = into[..Math.Min(Chunk / type.Size, into.Length)];
            Fill(buffer is null ? MemoryMarshal.AsBytes(part) : buffer.AsSpan(0, part.Length * type.Size));
            if (buffer is not null)
            {
                type.Decode(buffer, part);
            }

            into = into[part.Length..];
        }

        if (buffer is not null)
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    public T[] ReadValues<T>(ElementType type, int count)
        where T : unmanaged, INumber<T>
    {
        Require((double)count * type.Size);
        return ReadGrowing<T>(count, part => ReadValues(type, part));
    }

    /// <summary>Reads a matrix that is stored row by row, transposing it on the way if asked to.</summary>
    public Samples ReadMatrix(ElementType type, int rows, int columns, bool transpose)
    {
        var (times, variables) = transpose ? (columns, rows) : (rows, columns);
        return type.FitsSingle
            ? new Samples(times, variables, ReadMatrix<float>(type, rows, columns, transpose))
            : new Samples(times, variables, ReadMatrix<double>(type, rows, columns, transpose));
    }

    /// <summary>The rest of a text. That of a table must keep breaking into cells.</summary>
    public ArraySegment<byte> ReadToEnd(bool isTable = false)
    {
        long expected = _content == _file ? _capacity + 1 : Chunk;
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)Math.Min(expected, Chunk << 10));
        int length = ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        while (length == bytes.Length)
        {
            if (isTable && length >= Limits.StringBytes && !BreaksIntoCells(bytes.AsSpan(length - Limits.StringBytes)))
            {
                throw new InputException(
                    $"{Path}: the text runs on for {Limits.StringBytes >> 20} MB without a number or a cell's end, so it is no table. Export it again."
                );
            }

            if (length >= Limits.TextBytes)
            {
                throw new InputException(
                    $"{Path}: the text is beyond the limit of {Limits.TextBytes >> 30} GB. Save the numbers as .npy."
                );
            }

            Array.Resize(ref bytes, Math.Min(2 * length, Limits.TextBytes));
            length += ReadAtLeast(bytes.AsSpan(length), bytes.Length - length, throwOnEndOfStream: false);
        }

        // A gzip stream that stops early just ends. A whole one closes with the length of its last member.
        if (
            _content is GZipStream
            && _file is not null
            && (
                _file.Length < 18
                || BinaryPrimitives.ReadUInt32LittleEndian(_file.Peek(_file.Length - 4, stackalloc byte[4])) > Offset
            )
        )
        {
            throw FileProblem.CutShort(Path);
        }

        return new(bytes, 0, length);
    }

    /// <summary>Reads on to the end, which is where a compressed file's checksum is tested.</summary>
    public InputFile Finish()
    {
        Discard(long.MaxValue);
        return new(Path, _file?.Finish() ?? "");
    }

    protected override void Dispose(bool disposing)
    {
        _content.Dispose();
        _file?.Dispose();
        base.Dispose(disposing);
    }

    private static bool BreaksIntoCells(ReadOnlySpan<byte> text) =>
        text.ContainsAny(CellEnds) && text.ContainsAnyInRange((byte)'0', (byte)'9');

    // A method of its own, so that plain files do not load the compression library.
    private static GZipStream Gunzip(Stream file) => new(new BufferedStream(file, 1 << 16), CompressionMode.Decompress);

    // Neither format bounds its ratio usefully, so arrays grow with what arrives.
    private static Stream Unpack(string path, HashedFile file, bool xz)
    {
        try
        {
            var packed = new MemoryStream(File.ReadAllBytes(path));
            return xz
                ? new XZStream(packed)
                : new BZip2Stream(packed, SharpCompress.Compressors.CompressionMode.Decompress, true);
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            file.Dispose();
            throw FileProblem.Damaged(
                path,
                $"its data cannot be unpacked ({exception.Message.TrimEnd('.')})",
                exception
            );
        }
    }

    private long Discard(long most)
    {
        Span<byte> buffer = stackalloc byte[4096];
        long start = Offset;
        while (Offset - start < most && Read(buffer[..(int)Math.Min(buffer.Length, most - (Offset - start))]) > 0) { }

        return Offset - start;
    }

    // What a compressed file holds is known only once it has been read, so its arrays grow with what has arrived.
    private T[] ReadGrowing<T>(int count, Action<Span<T>> read)
        where T : unmanaged
    {
        var values = LargeArray.Uninitialized<T>(_content == _file ? count : Math.Min(count, Chunk));
        read(values);
        while (values.Length < count)
        {
            int done = values.Length;
            Array.Resize(ref values, (int)Math.Min(count, 8L * done));
            read(values.AsSpan(done));
        }

        return values;
    }

    private T[] ReadMatrix<T>(ElementType type, int rows, int columns, bool transpose)
        where T : unmanaged, INumber<T>
    {
        int count = Limits.Count(Path, rows, columns);
        if (!transpose)
        {
            return ReadValues<T>(type, count);
        }

        Require((double)count * type.Size);
        var values = LargeArray.Uninitialized<T>(count);
        int band = Math.Min(rows, Math.Max(16, Chunk / sizeof(double) / Math.Max(columns, 1) / 16 * 16));
        var buffer = ArrayPool<T>.Shared.Rent(band * columns);
        for (int row = 0; row < rows; row += band)
        {
            int height = Math.Min(band, rows - row);
            ReadValues(type, buffer.AsSpan(0, height * columns));
            Transposition.Copy<T>(buffer, columns, values.AsSpan(row), rows, height, columns);
        }

        ArrayPool<T>.Shared.Return(buffer);
        return values;
    }
}
