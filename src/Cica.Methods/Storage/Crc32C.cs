using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Cica.Methods;

/// <summary>The CRC-32C of RFC 3720. Processors have an instruction for it, and it costs a run nothing to start.</summary>
internal static class Crc32C
{
    /// <param name="bytes">The next bytes.</param>
    /// <param name="before">The checksum of all that came before them.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static uint Of(ReadOnlySpan<byte> bytes, uint before = 0)
    {
        uint state = ~before;
        while (bytes.Length >= sizeof(ulong))
        {
            state = BitOperations.Crc32C(state, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
            bytes = bytes[sizeof(ulong)..];
        }

        foreach (byte last in bytes)
        {
            state = BitOperations.Crc32C(state, last);
        }

        return ~state;
    }

    /// <summary>The checksum of the rest of a stream.</summary>
    public static uint Of(Stream stream)
    {
        var buffer = new byte[1 << 16];
        uint checksum = 0;
        for (int count = stream.Read(buffer); count > 0; count = stream.Read(buffer))
        {
            checksum = Of(buffer.AsSpan(0, count), checksum);
        }

        return checksum;
    }
}
