using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Cica.Numerics;

namespace Cica.Formats;

/// <summary>What a .npy file says of its array. The type is null if the values are not real numbers.</summary>
internal sealed record NpyHeader(string Descriptor, ElementType? Type, long[] Shape, bool ColumnMajor)
{
    /// <summary>What the array is, if it is not real numbers.</summary>
    public string Content =>
        Descriptor.StartsWith('[') ? "a structured (record) array" : $"an array of {Phrase.Quote(Descriptor)} values";
}

/// <summary>NumPy's .npy format, versions 1 to 3. Pickled objects are never read.</summary>
internal static class Npy
{
    private const int Alignment = 64;
    private const int LongestHeader = 1 << 20;

    private static ReadOnlySpan<byte> Signature => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static NumericArray Read(string path)
    {
        using var source = ByteSource.Open(path);
        return Read(source);
    }

    public static NumericArray Read(ByteSource source)
    {
        var header = ReadHeader(source);
        return NumericArray.Read(source, "array", RequireType(source, header), header.Shape, header.ColumnMajor);
    }

    public static NpyHeader ReadHeader(ByteSource source)
    {
        byte[] start = source.ReadBytes(10);
        if (!start.AsSpan().StartsWith(Signature))
        {
            throw new InputException(
                $"{source.Path}: the file does not start as a .npy file does. Save it with numpy.save."
            );
        }

        long length =
            start[6] == 1
                ? BitConverter.ToUInt16(start, 8)
                : BitConverter.ToUInt32([start[8], start[9], .. source.ReadBytes(2)]);
        if (length > LongestHeader)
        {
            throw FileProblem.Damaged(source.Path, $"its header claims {length:N0} bytes");
        }

        string text = Encoding
            .Latin1.GetString(source.ReadBytes(length))
            .Replace('"', '\'')
            .Replace(" ", "", StringComparison.Ordinal);
        string Entry(string key, char end)
        {
            int from = text.IndexOf($"'{key}':", StringComparison.Ordinal) + key.Length + 4;
            int to = from < key.Length + 4 || from > text.Length ? -1 : text.IndexOf(end, from);
            return to >= 0 ? text[from..to] : throw FileProblem.Damaged(source.Path, $"its header has no {key}");
        }

        long[] shape = Array.ConvertAll(Entry("shape", ')').Split(',', StringSplitOptions.RemoveEmptyEntries), axis =>
            long.TryParse(axis.TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out long parsed)
                ? parsed
                : throw FileProblem.Damaged(source.Path, "the shape in its header is not a list of lengths")
        );
        string descriptor = text.Contains("'descr':[", StringComparison.Ordinal) ? "[]" : Entry("descr", '\'');
        return new(
            descriptor,
            ParseType(descriptor),
            shape,
            text.Contains("'fortran_order':True", StringComparison.Ordinal)
        );
    }

    /// <summary>The type of the values, once it is clear that they are real numbers and that the file can hold them.</summary>
    public static ElementType RequireType(ByteSource source, NpyHeader header)
    {
        var type = header.Type
            ?? throw FileProblem.NotSeries(
                source.Path,
                $"this is {header.Content}, not plain real numbers. "
                    + "Save plain arrays of floats: one .npy file for each subject, or all of them with numpy.savez."
            );
        source.Require(header.Shape.Aggregate((double)type.Size, (bytes, length) => bytes * length));
        Limits.Count(source.Path, header.Shape);
        return type;
    }

    public static void Write(string path, Matrix values, bool single = false)
    {
        if (single)
        {
            var singles = new float[values.Values.Length];
            Precision.Convert<double, float>(values.Values, singles);
            Write<float>(path, singles, [values.Rows, values.Columns]);
        }
        else
        {
            Write<double>(path, values.Values, [values.Rows, values.Columns]);
        }
    }

    /// <summary>Writes float or double values, given with the last axis fastest.</summary>
    public static void Write<T>(string path, ReadOnlySpan<T> values, int[] shape)
        where T : unmanaged
    {
        using var file = OutputFile.Create(path);
        WriteHeader(file, shape, single: typeof(T) == typeof(float));
        file.Write(MemoryMarshal.AsBytes(values));
    }

    public static void Write(Stream stream, Samples values)
    {
        WriteHeader(stream, [values.Times, values.Variables], values.IsSingle);
        values.CopyBytes(stream.Write);
    }

    private static void WriteHeader(Stream stream, int[] shape, bool single)
    {
        string axes = string.Concat(shape.Select(length => $"{length}, "));
        string text = $"{{'descr': '<f{(single ? 4 : 8)}', 'fortran_order': False, 'shape': ({axes}), }}";
        int length = ((10 + text.Length + Alignment) / Alignment * Alignment) - 10;
        stream.Write([.. Signature, 1, 0, (byte)length, (byte)(length >> 8)]);
        stream.Write(Encoding.ASCII.GetBytes(text.PadRight(length - 1) + "\n"));
    }

    private static ElementType? ParseType(string descriptor)
    {
        NumberType? type = descriptor.TrimStart('<', '>', '|', '=') switch
        {
            "i1" => NumberType.Int8,
            "u1" or "b1" => NumberType.UInt8,
            "i2" => NumberType.Int16,
            "u2" => NumberType.UInt16,
            "i4" => NumberType.Int32,
            "u4" => NumberType.UInt32,
            "i8" => NumberType.Int64,
            "u8" => NumberType.UInt64,
            "f2" => NumberType.Float16,
            "f4" => NumberType.Float32,
            "f8" => NumberType.Float64,
            _ => null,
        };
        return type is null ? null : new ElementType(type.Value, descriptor.StartsWith('>'));
    }
}
