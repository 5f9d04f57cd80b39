using System.Buffers.Binary;
using System.Text;

namespace Cica.Formats;

/// <summary>MATLAB's Level 4 files, in which SPM keeps the affine of an ANALYZE image: a short header before each matrix.</summary>
internal static class Mat4File
{
    private const int LongestName = 4096;

    private static readonly NumberType[] Types =
    [
        NumberType.Float64,
        NumberType.Float32,
        NumberType.Int32,
        NumberType.Int16,
        NumberType.UInt16,
        NumberType.UInt8,
    ];

    /// <summary>Later versions start with text, which has no zero byte.</summary>
    public static bool Starts(ReadOnlySpan<byte> firstFour) => firstFour.Contains((byte)0);

    public static ArraySet Read(ByteSource source, byte[] firstFour)
    {
        var file = new ArraySet("mat4");
        do
        {
            Limits.CheckNesting(source.Path, 0, file.Arrays.Count + file.Unread.Count);
            ReadMatrix(source, firstFour, file);
        } while (source.ReadAtLeast(firstFour, firstFour.Length, throwOnEndOfStream: false) > 0);

        return file;
    }

    // The digits of the first number give the byte order, a zero, the type of the values, and full, text or sparse.
    private static void ReadMatrix(ByteSource source, byte[] start, ArraySet file)
    {
        bool bigEndian = BinaryPrimitives.ReadInt32BigEndian(start) is >= 1000 and < 1100;
        int code = bigEndian
            ? BinaryPrimitives.ReadInt32BigEndian(start) - 1000
            : BinaryPrimitives.ReadInt32LittleEndian(start);
        long[] shape = [source.ReadInt32(bigEndian), source.ReadInt32(bigEndian)];
        bool complex = source.ReadInt32(bigEndian) != 0;
        int nameBytes = source.ReadInt32(bigEndian);
        if (code < 0 || code / 10 >= Types.Length || code % 10 > 2 || nameBytes is < 1 or > LongestName)
        {
            throw MatFile.NotMatlab(source.Path);
        }

        string name = Encoding.Latin1.GetString(source.ReadBytes(nameBytes)).Split('\0')[0];
        var type = new ElementType(Types[code / 10], bigEndian);
        if (code % 10 == 0 && !complex)
        {
            file.Arrays.Add(NumericArray.Read(source, name, type, shape, columnMajor: true));
            return;
        }

        source.Skip((long)Limits.Count(source.Path, shape) * type.Size * (complex ? 2 : 1));
        string what =
            complex ? "complex"
            : code % 10 == 1 ? "text"
            : MatFile.Sparse;
        file.Unread.Add(new(name, what));
    }
}
