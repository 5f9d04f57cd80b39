using System.IO.Compression;
using System.Text;

namespace Cica.Formats;

/// <summary>MATLAB's Level 5 files (versions 5 to 7): the real, full arrays, also inside cells and structs.</summary>
internal sealed class MatFile
{
    private const int HeaderBytes = 128,
        MatrixElement = 14,
        CompressedElement = 15;
    private const int CellClass = 1,
        StructClass = 2,
        ComplexFlag = 0x800;

    private readonly List<NumericArray> _arrays = [];
    private readonly bool _bigEndian;
    private int _objects;

    private MatFile(bool bigEndian) => _bigEndian = bigEndian;

    public static (string Format, List<NumericArray> Arrays) Read(ByteSource source)
    {
        byte[] header = source.ReadBytes(HeaderBytes);
        if (header is not ([.., (byte)'I', (byte)'M'] or [.., (byte)'M', (byte)'I']))
        {
            throw FileProblem.NotSeries(
                source.Path,
                "this is not a MATLAB file of version 5 or later. Save it with save(..., '-v7'), or if it is text, name it .txt."
            );
        }

        var file = new MatFile(bigEndian: header[^1] == 'I');
        if (header[file._bigEndian ? ^4 : ^3] == 2)
        {
            return ("mat73", Hdf5MatFile.Read(source.Path));
        }

        for (var tag = new byte[sizeof(int)]; source.ReadAtLeast(tag, tag.Length, throwOnEndOfStream: false) > 0;)
        {
            file.ReadVariable(source, tag[file._bigEndian ? 3 : 0], (uint)source.ReadInt32(file._bigEndian));
        }

        return ("mat5", file._arrays);
    }

    /// <summary>Writes one matrix of doubles.</summary>
    public static void Write(string path, string name, Matrix values)
    {
        byte[] label = Encoding.ASCII.GetBytes(name.PadRight((name.Length + 7) / 8 * 8, '\0'));
        long bytes = (long)sizeof(double) * values.Values.Length;
        using var writer = new BinaryWriter(
            bytes < int.MaxValue - 1024
                ? OutputFile.Create(path)
                : throw new InputException(
                    $"{path}: a MATLAB 5 file cannot hold a matrix of over 2 GB. Write .npy instead."
                )
        );
        writer.Write(
            [
                .. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by cica".PadRight(116)),
                .. new byte[8],
                0,
                1,
                (byte)'I',
                (byte)'M',
            ]
        );
        Array.ForEach(
            [
                MatrixElement,
                48 + label.Length + (int)bytes,
                6,
                8,
                6,
                0,
                5,
                8,
                values.Rows,
                values.Columns,
                1,
                name.Length,
            ],
            writer.Write
        );
        writer.Write(label);
        Array.ForEach([9, (int)bytes], writer.Write);
        Array.ForEach(values.Transpose().Values, writer.Write);
    }

    private static NumberType? TypeOf(int code) =>
        code switch
        {
            1 => NumberType.Int8,
            2 => NumberType.UInt8,
            3 => NumberType.Int16,
            4 => NumberType.UInt16,
            5 => NumberType.Int32,
            6 => NumberType.UInt32,
            7 => NumberType.Float32,
            9 => NumberType.Float64,
            12 => NumberType.Int64,
            13 => NumberType.UInt64,
            _ => null,
        };

    private void ReadVariable(ByteSource source, int type, long length)
    {
        if (type != CompressedElement)
        {
            ReadMatrix(source, type, length, null, 0);
            return;
        }

        var packed = new ZLibStream(new MemoryStream(source.ReadBytes(length)), CompressionMode.Decompress);
        using var inner = new ByteSource(source.Path, packed, length * ByteSource.DeflateRatio);
        ReadNested(inner, null, 0);
    }

    private void ReadNested(ByteSource source, string? name, int depth) =>
        ReadMatrix(source, source.ReadInt32(_bigEndian), (uint)source.ReadInt32(_bigEndian), name, depth);

    private void ReadMatrix(ByteSource source, int type, long length, string? name, int depth)
    {
        Limits.CheckNesting(source.Path, depth, ++_objects);
        source.Require(length);
        long end = source.Offset + length;
        if (
            type == MatrixElement
            && length > 0
            && (int)Numbers(source).FirstOrDefault() is var flags
            && (flags & 0xff) is CellClass or StructClass or (>= 6 and <= 15)
        )
        {
            long[] shape = Array.ConvertAll(Numbers(source), size => (long)size);
            string own = Text(Bytes(source));
            int count = Limits.Count(source.Path, shape);
            name ??= own;
            if ((flags & 0xff) == CellClass)
            {
                for (int i = 1; i <= count; i++)
                {
                    ReadNested(source, $"{name}{{{i}}}", depth + 1);
                }
            }
            else if ((flags & 0xff) == StructClass)
            {
                ReadStruct(source, name, count, depth);
            }
            else if ((flags & ComplexFlag) == 0 && name != "")
            {
                var element = Element(source, out long bytes, out _);
                _arrays.Add(
                    bytes == (long)count * element.Size
                        ? NumericArray.Read(source, name, element, shape, columnMajor: true)
                        : throw FileProblem.Damaged(
                            source.Path,
                            $"the data of {Phrase.Quote(name)} do not fit its shape"
                        )
                );
            }
        }

        source.Skip(end - source.Offset);
    }

    private void ReadStruct(ByteSource source, string name, int count, int depth)
    {
        int width = Math.Max(1, (int)Numbers(source).FirstOrDefault());
        string[] fields = [.. Bytes(source).Chunk(width).Select(Text)];
        for (int i = 1; i <= count && fields.Length > 0; i++)
        {
            foreach (string field in fields)
            {
                ReadNested(source, count == 1 ? $"{name}.{field}" : $"{name}({i}).{field}", depth + 1);
            }
        }
    }

    private static string Text(byte[] bytes) => Encoding.UTF8.GetString(bytes).Split('\0')[0];

    /// <summary>Reads an element's tag. One of up to four bytes has its length in the upper half of its type.</summary>
    private ElementType Element(ByteSource source, out long bytes, out int padding)
    {
        int tag = source.ReadInt32(_bigEndian),
            small = tag >>> 16;
        bytes = small > 0 ? small : (uint)source.ReadInt32(_bigEndian);
        padding = (int)(-bytes & (small > 0 ? 3 : 7));
        return new(
            (tag & 0xffff) == 16
                ? NumberType.UInt8
                : TypeOf(tag & 0xffff) ?? throw FileProblem.Damaged(source.Path, "an element is of no known type"),
            _bigEndian
        );
    }

    private byte[] Bytes(ByteSource source)
    {
        Element(source, out long bytes, out int padding);
        byte[] content = source.ReadBytes(bytes);
        source.Skip(padding);
        return content;
    }

    private double[] Numbers(ByteSource source)
    {
        var element = Element(source, out long bytes, out int padding);
        double[] numbers = source.ReadValues<double>(element, Limits.Count(source.Path, bytes / element.Size));
        source.Skip(padding);
        return numbers;
    }
}
