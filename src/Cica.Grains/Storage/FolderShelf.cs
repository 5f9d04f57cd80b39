using System.Runtime.InteropServices;
using Cica.Methods;

namespace Cica.Grains;

/// <summary>
/// Arrays in a job's scratch folder, each a file of raw values followed by their checksum. They can all be computed
/// again, so one that cannot be written or read is simply missing.
/// </summary>
internal sealed class FolderShelf(string folder, Disk disk) : IShelf
{
    /// <summary>Values in one read or write, whose bytes must fit a span.</summary>
    private const int Run = 1 << 24;

    public void Save<T>(string name, ReadOnlyMemory<T> values)
        where T : unmanaged
    {
        try
        {
            disk.Write(Path.Combine(folder, name), stream => Write(stream, values.Span), flush: false);
        }
        catch (Exception exception) when (Disk.IsFault(exception))
        {
            // Whoever wants the array computes it.
        }
    }

    public bool TryLoad<T>(string name, Span<T> values)
        where T : unmanaged
    {
        var file = new FileInfo(Path.Combine(folder, name));
        if (!file.Exists || file.Length != ((long)values.Length * Marshal.SizeOf<T>()) + sizeof(uint))
        {
            return false;
        }

        bool isWhole;
        try
        {
            using var stream = disk.OpenRead(file.FullName);
            isWhole = Read(stream, values);
        }
        catch (Exception exception) when (Disk.IsFault(exception))
        {
            isWhole = false;
        }

        if (!isWhole)
        {
            // The caller may compute by adding to what is there.
            values.Clear();
        }

        return isWhole;
    }

    private static void Write<T>(Stream stream, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        uint checksum = 0;
        while (!values.IsEmpty)
        {
            int count = Math.Min(Run, values.Length);
            var bytes = MemoryMarshal.AsBytes(values[..count]);
            stream.Write(bytes);
            checksum = Crc32C.Of(bytes, checksum);
            values = values[count..];
        }

        stream.Write(BitConverter.GetBytes(checksum));
    }

    private static bool Read<T>(Stream stream, Span<T> values)
        where T : unmanaged
    {
        uint checksum = 0;
        while (!values.IsEmpty)
        {
            int count = Math.Min(Run, values.Length);
            var bytes = MemoryMarshal.AsBytes(values[..count]);
            stream.ReadExactly(bytes);
            checksum = Crc32C.Of(bytes, checksum);
            values = values[count..];
        }

        Span<byte> stored = stackalloc byte[sizeof(uint)];
        stream.ReadExactly(stored);
        return BitConverter.ToUInt32(stored) == checksum;
    }
}
