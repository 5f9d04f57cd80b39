using System.Buffers;

namespace Cica.Methods;

/// <summary>Passes what a serializer writes on to a stream, and keeps its checksum.</summary>
internal sealed class ChecksumWriter(Stream stream) : IBufferWriter<byte>
{
    private byte[] _buffer = new byte[1 << 14];

    public uint Checksum { get; private set; }

    public void Advance(int count)
    {
        Checksum = Crc32C.Of(_buffer.AsSpan(0, count), Checksum);
        stream.Write(_buffer, 0, count);
    }

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        if (sizeHint > _buffer.Length)
        {
            _buffer = GC.AllocateUninitializedArray<byte>(sizeHint);
        }

        return _buffer;
    }

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
}
