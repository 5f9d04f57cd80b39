using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Formats;

/// <summary>Where a header field starts and how it is stored. The items of an array follow one another.</summary>
internal readonly record struct HeaderField(int Offset, NumberType Type)
{
    public double Read(byte[] header, bool bigEndian, int item = 0)
    {
        int size = new ElementType(Type).Size;
        Span<byte> bytes = stackalloc byte[sizeof(double)];
        header.AsSpan(Offset + (item * size), size).CopyTo(bytes);
        if (bigEndian)
        {
            bytes[..size].Reverse();
        }

        return Type switch
        {
            NumberType.UInt8 => bytes[0],
            NumberType.Int16 => BitConverter.ToInt16(bytes),
            NumberType.Int32 => BitConverter.ToInt32(bytes),
            NumberType.Int64 => BitConverter.ToInt64(bytes),
            NumberType.Float32 => BitConverter.ToSingle(bytes),
            _ => BitConverter.ToDouble(bytes),
        };
    }

    public void Write(byte[] header, params ReadOnlySpan<double> items)
    {
        switch (Type)
        {
            case NumberType.UInt8:
                Write<byte>(header, items);
                break;
            case NumberType.Int16:
                Write<short>(header, items);
                break;
            case NumberType.Int32:
                Write<int>(header, items);
                break;
            case NumberType.Int64:
                Write<long>(header, items);
                break;
            case NumberType.Float32:
                Write<float>(header, items);
                break;
            default:
                Write<double>(header, items);
                break;
        }
    }

    private void Write<T>(byte[] header, ReadOnlySpan<double> items)
        where T : unmanaged, INumber<T>
    {
        for (int i = 0; i < items.Length; i++)
        {
            MemoryMarshal.Write(header.AsSpan(Offset + (i * Unsafe.SizeOf<T>())), T.CreateTruncating(items[i]));
        }
    }
}

/// <summary>The fields of the two NIfTI headers. ANALYZE 7.5 shares those of NIfTI-1 up to the slope.</summary>
internal sealed record NiftiLayout(
    int Size,
    int Magic,
    HeaderField Dimensions,
    HeaderField DataType,
    HeaderField BitsPerValue,
    HeaderField Spacing,
    HeaderField DataOffset,
    HeaderField Scaling,
    HeaderField Units,
    HeaderField Intent,
    HeaderField FormCodes,
    HeaderField Quaternion,
    HeaderField Sform
)
{
    public static NiftiLayout One { get; } =
        new(
            Size: 348,
            Magic: 344,
            Dimensions: new(40, NumberType.Int16),
            DataType: new(70, NumberType.Int16),
            BitsPerValue: new(72, NumberType.Int16),
            Spacing: new(76, NumberType.Float32),
            DataOffset: new(108, NumberType.Float32),
            Scaling: new(112, NumberType.Float32),
            Units: new(123, NumberType.UInt8),
            Intent: new(68, NumberType.Int16),
            FormCodes: new(252, NumberType.Int16),
            Quaternion: new(256, NumberType.Float32),
            Sform: new(280, NumberType.Float32)
        );

    public static NiftiLayout Two { get; } =
        new(
            Size: 540,
            Magic: 4,
            Dimensions: new(16, NumberType.Int64),
            DataType: new(12, NumberType.Int16),
            BitsPerValue: new(14, NumberType.Int16),
            Spacing: new(104, NumberType.Float64),
            DataOffset: new(168, NumberType.Int64),
            Scaling: new(176, NumberType.Float64),
            Units: new(500, NumberType.Int32),
            Intent: new(504, NumberType.Int32),
            FormCodes: new(344, NumberType.Int32),
            Quaternion: new(352, NumberType.Float64),
            Sform: new(400, NumberType.Float64)
        );

    /// <summary>Where NIfTI-2 keeps the name of its intent.</summary>
    public const int IntentNameOfTwo = 508;

    /// <summary>The voxel at the world's origin, counted from 1, which SPM keeps in an ANALYZE header.</summary>
    public static HeaderField SpmOrigin => new(253, NumberType.Int16);

    /// <summary>The data type code of each <see cref="NumberType"/>, in its order. There is none for float16.</summary>
    public static ReadOnlySpan<int> TypeCodes => [256, 2, 4, 512, 8, 768, 1024, 1280, int.MinValue, 16, 64];
}
