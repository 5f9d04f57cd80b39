using System.Buffers.Binary;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Formats;

/// <summary>
/// The envelope of stored descriptions: a signature, the version and the length of the content as 32-bit integers,
/// and the content as a zlib stream, whose checksum shows any damage. The content is positional. Version 2 adds
/// <see cref="NamedFields"/> to its parts, and further values go there.
/// </summary>
internal static class StoredForm
{
    public const int Version = 2;

    private const int HeaderBytes = 16;

    private static ReadOnlySpan<byte> Signature => "CICADESC"u8;

    public static byte[] Pack(Action<BinaryWriter> write)
    {
        using var writer = new BinaryWriter(new MemoryStream());
        write(writer);
        using var packed = new MemoryStream();
        packed.Write(Signature);
        packed.Write(MemoryMarshal.AsBytes([Version, (int)writer.BaseStream.Length]));
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            ((MemoryStream)writer.BaseStream).WriteTo(zlib);
        }

        return packed.ToArray();
    }

    public static T Unpack<T>(byte[] bytes, string source, Func<BinaryReader, T> read)
    {
        if (bytes.Length < HeaderBytes || !bytes.AsSpan().StartsWith(Signature))
        {
            throw Damaged(source, null);
        }

        int version = BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(8));
        if (version > Version)
        {
            throw new InputException($"{source}: a newer cica described this study (format {version}). Update cica.");
        }

        try
        {
            var packed = new MemoryStream(bytes, HeaderBytes, bytes.Length - HeaderBytes);
            using var content = new ByteSource(
                source,
                new ZLibStream(packed, CompressionMode.Decompress),
                packed.Length * ByteSource.DeflateRatio
            );
            byte[] plain = content.ReadBytes(BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(12)));
            content.Finish();
            using var reader = new Reader(plain, version);
            return read(reader);
        }
        catch (Exception exception)
            when (exception
                    is InputException
                        or IOException
                        or InvalidDataException
                        or FormatException
                        or ArgumentException
            )
        {
            throw Damaged(source, exception);
        }
    }

    public static void WriteArray<T>(this BinaryWriter writer, T[] values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var values = new T[reader.ReadCount(Unsafe.SizeOf<T>())];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyList<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (var item in items)
        {
            write(item);
        }
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<T> read)
    {
        var items = new T[reader.ReadCount(1)];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = read();
        }

        return items;
    }

    public static void WriteOptional<T>(this BinaryWriter writer, T? item, Action<T> write)
        where T : class
    {
        writer.Write(item is not null);
        if (item is not null)
        {
            write(item);
        }
    }

    public static T? ReadOptional<T>(this BinaryReader reader, Func<T> read)
        where T : class => reader.ReadBoolean() ? read() : null;

    private static int ReadCount(this BinaryReader reader, int itemBytes)
    {
        int count = reader.ReadInt32();
        return count >= 0 && (long)count * itemBytes <= reader.BaseStream.Length - reader.BaseStream.Position
            ? count
            : throw new EndOfStreamException();
    }

    private static InputException Damaged(string source, Exception? inner) =>
        new(
            $"{source}: the stored description of the study is damaged. Copy it again, or repeat the run that made it.",
            inner
        );

    /// <summary>A reader that knows which version it reads.</summary>
    internal sealed class Reader(byte[] content, int version) : BinaryReader(new MemoryStream(content))
    {
        public int Version => version;
    }
}
