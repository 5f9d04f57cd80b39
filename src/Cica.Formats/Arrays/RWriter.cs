using System.Buffers.Binary;
using System.Text;

namespace Cica.Formats;

/// <summary>Writes one matrix with its names as R's saveRDS and save do: version 2 of the big-endian format, not compressed.</summary>
internal sealed class RWriter(Stream stream)
{
    private const int Symbol = 1,
        Pair = 2,
        Text = 9,
        Integers = 13,
        Reals = 14,
        Texts = 16,
        List = 19,
        Null = 254;
    private const int HasAttributes = 1 << 9,
        HasTag = 1 << 10,
        IsUtf8 = 8 << 12;

    /// <summary>R 2.3.0, the oldest that reads this version.</summary>
    private const int Release = 0x020300;

    /// <param name="path">The file.</param>
    /// <param name="variable">The matrix's name in a workspace; null for an .rds file.</param>
    /// <param name="values">The matrix.</param>
    /// <param name="names">Of its rows and of its columns, where it has them.</param>
    /// <param name="heading">What the names of the rows are, such as "time".</param>
    public static void Write(string path, string? variable, Matrix values, string[]?[] names, string heading = "")
    {
        using var stream = OutputFile.Create(path);
        stream.Write(variable is null ? "X\n"u8 : "RDX2\nX\n"u8);
        var writer = new RWriter(stream);
        writer.Put(2, Release, Release);
        if (variable is not null)
        {
            writer.PutTag(variable);
        }

        writer.PutMatrix(values, names, heading);
        writer.Put(variable is null ? [] : [Null]);
    }

    private void PutMatrix(Matrix values, string[]?[] names, string heading)
    {
        Put(Reals | HasAttributes, values.Values.Length);
        Span<byte> bytes = stackalloc byte[sizeof(double)];
        foreach (double value in values.Transpose().Values)
        {
            BinaryPrimitives.WriteDoubleBigEndian(bytes, value);
            stream.Write(bytes);
        }

        PutTag("dim");
        Put(Integers, 2, values.Rows, values.Columns);
        if (names is not [null, null])
        {
            PutTag("dimnames");
            Put(heading == "" ? List : List | HasAttributes, names.Length);
            foreach (string[]? axis in names)
            {
                Put(axis is null ? [Null] : [Texts, axis.Length]);
                Array.ForEach(axis ?? [], PutText);
            }

            if (heading != "")
            {
                PutTag("names");
                Put(Texts, 2);
                PutText(heading);
                PutText("");
                Put(Null);
            }
        }

        Put(Null);
    }

    /// <summary>Begins a named item of a pair list. Its value follows, and then the next item or a null.</summary>
    private void PutTag(string name)
    {
        Put(Pair | HasTag, Symbol);
        PutText(name);
    }

    private void PutText(string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        Put(Text | IsUtf8, bytes.Length);
        stream.Write(bytes);
    }

    private void Put(params ReadOnlySpan<int> numbers)
    {
        Span<byte> bytes = stackalloc byte[sizeof(int)];
        foreach (int number in numbers)
        {
            BinaryPrimitives.WriteInt32BigEndian(bytes, number);
            stream.Write(bytes);
        }
    }
}
