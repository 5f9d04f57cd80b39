using System.Runtime.InteropServices;
using Cica.Methods;

namespace Cica.Grains;

/// <summary>Arrays as raw files in a job's scratch folder.</summary>
internal sealed class FolderShelf(string folder) : IShelf
{
    /// <summary>Values in one read or write, whose bytes must fit a span.</summary>
    private const int Run = 1 << 24;

    public void Save<T>(string name, ReadOnlyMemory<T> values)
        where T : unmanaged =>
        AtomicFile.Write(
            Path.Combine(folder, name),
            stream =>
            {
                for (var rest = values.Span; !rest.IsEmpty; rest = rest[Math.Min(Run, rest.Length)..])
                {
                    stream.Write(MemoryMarshal.AsBytes(rest[..Math.Min(Run, rest.Length)]));
                }
            }
        );

    public bool TryLoad<T>(string name, Span<T> values)
        where T : unmanaged
    {
        var file = new FileInfo(Path.Combine(folder, name));
        if (!file.Exists || file.Length != (long)values.Length * Marshal.SizeOf<T>())
        {
            return false;
        }

        using var stream = file.OpenRead();
        for (var rest = values; !rest.IsEmpty; rest = rest[Math.Min(Run, rest.Length)..])
        {
            stream.ReadExactly(MemoryMarshal.AsBytes(rest[..Math.Min(Run, rest.Length)]));
        }

        return true;
    }
}
