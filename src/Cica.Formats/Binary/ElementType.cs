using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cica.Numerics;

namespace Cica.Formats;

/// <summary>The real number types that files store.</summary>
internal enum NumberType
{
    Int8,
    UInt8,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Int64,
    UInt64,
    Float16,
    Float32,
    Float64,
}

/// <summary>How a file stores each value: value = stored * slope + intercept.</summary>
internal sealed record ElementType(NumberType Type, bool BigEndian = false, double Slope = 1, double Intercept = 0)
{
    public int Size =>
        Type switch
        {
            NumberType.Int8 or NumberType.UInt8 => 1,
            NumberType.Int16 or NumberType.UInt16 or NumberType.Float16 => 2,
            NumberType.Int32 or NumberType.UInt32 or NumberType.Float32 => 4,
            _ => 8,
        };

    public bool IsScaled => Slope != 1 || Intercept != 0;

    /// <summary>Whether single precision holds every possible value exactly.</summary>
    public bool FitsSingle => !IsScaled && (Size <= 2 || Type == NumberType.Float32);

    /// <summary>Whether the stored bytes already are values of <typeparamref name="T"/>.</summary>
    public bool Is<T>() =>
        !BigEndian && !IsScaled && Type == (typeof(T) == typeof(float) ? NumberType.Float32 : NumberType.Float64);

    /// <summary>Decodes as many values as <paramref name="into"/> holds. The bytes are overwritten.</summary>
    public void Decode<T>(Span<byte> bytes, Span<T> into)
        where T : unmanaged, INumber<T>
    {
        bytes = bytes[..(into.Length * Size)];
        if (BigEndian)
        {
            Swap(bytes);
        }

        switch (Type)
        {
            case NumberType.Int8:
                Convert<sbyte, T>(bytes, into);
                break;
            case NumberType.UInt8:
                Convert<byte, T>(bytes, into);
                break;
            case NumberType.Int16:
                Convert<short, T>(bytes, into);
                break;
            case NumberType.UInt16:
                Convert<ushort, T>(bytes, into);
                break;
            case NumberType.Int32:
                Convert<int, T>(bytes, into);
                break;
            case NumberType.UInt32:
                Convert<uint, T>(bytes, into);
                break;
            case NumberType.Int64:
                Convert<long, T>(bytes, into);
                break;
            case NumberType.UInt64:
                Convert<ulong, T>(bytes, into);
                break;
            case NumberType.Float16:
                Convert<Half, T>(bytes, into);
                break;
            case NumberType.Float32:
                Convert<float, T>(bytes, into);
                break;
            default:
                Convert<double, T>(bytes, into);
                break;
        }
    }

    private void Swap(Span<byte> bytes)
    {
        if (Size == sizeof(short))
        {
            BinaryPrimitives.ReverseEndianness(
                MemoryMarshal.Cast<byte, short>(bytes),
                MemoryMarshal.Cast<byte, short>(bytes)
            );
        }
        else if (Size == sizeof(int))
        {
            BinaryPrimitives.ReverseEndianness(
                MemoryMarshal.Cast<byte, int>(bytes),
                MemoryMarshal.Cast<byte, int>(bytes)
            );
        }
        else if (Size == sizeof(long))
        {
            BinaryPrimitives.ReverseEndianness(
                MemoryMarshal.Cast<byte, long>(bytes),
                MemoryMarshal.Cast<byte, long>(bytes)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convert<TStored, T>(ReadOnlySpan<byte> bytes, Span<T> into)
        where TStored : unmanaged, INumber<TStored>
        where T : unmanaged, INumber<T>
    {
        var stored = MemoryMarshal.Cast<byte, TStored>(bytes);
        if (IsScaled)
        {
            double slope = Slope,
                intercept = Intercept;
            for (int i = 0; i < stored.Length; i++)
            {
                into[i] = T.CreateTruncating((double.CreateTruncating(stored[i]) * slope) + intercept);
            }
        }
        else if (typeof(TStored) == typeof(float) || typeof(TStored) == typeof(double))
        {
            Precision.Convert(stored, into);
        }
        else
        {
            int done =
                typeof(TStored) == typeof(short) && typeof(T) == typeof(float)
                    ? Widen(MemoryMarshal.Cast<byte, Vector<short>>(bytes), MemoryMarshal.Cast<T, Vector<float>>(into))
                    : 0;
            for (int i = done; i < stored.Length; i++)
            {
                into[i] = T.CreateTruncating(stored[i]);
            }
        }
    }

    // Most scanners write 16-bit integers, so these get vector code. Returns the number of values done.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Widen(ReadOnlySpan<Vector<short>> stored, Span<Vector<float>> into)
    {
        for (int i = 0; i < stored.Length; i++)
        {
            Vector.Widen(stored[i], out var low, out var high);
            (into[2 * i], into[(2 * i) + 1]) = (Vector.ConvertToSingle(low), Vector.ConvertToSingle(high));
        }

        return stored.Length * Vector<short>.Count;
    }
}
