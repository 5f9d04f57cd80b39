using System.IO.Compression;

namespace Cica.Formats;

/// <summary>NumPy's .npz: a zip archive of .npy files. Arrays of text or objects are only named.</summary>
internal static class Npz
{
    public static void Write(string path, string name, Matrix values)
    {
        using var archive = new ZipArchive(OutputFile.Create(path), ZipArchiveMode.Create);
        using var entry = archive.CreateEntry($"{name}.npy", CompressionLevel.Fastest).Open();
        Npy.Write(entry, new Numerics.Samples(values));
    }

    public static ArraySet Read(string path)
    {
        using var file = HashedFile.Open(path);
        try
        {
            using var archive = new ZipArchive(file, ZipArchiveMode.Read);
            Limits.CheckNesting(path, 0, archive.Entries.Count);
            var arrays = new ArraySet("npz");
            foreach (var entry in archive.Entries.Where(entry => entry.Name.EndsWith(".npy", StringComparison.Ordinal)))
            {
                using var source = new ByteSource(
                    path,
                    new ChecksumStream(path, entry.Open(), entry.Crc32),
                    Math.Min(entry.Length, file.Length * ByteSource.DeflateRatio)
                );
                string name = entry.FullName[..^4];
                var header = Npy.ReadHeader(source);
                if (header.Type is { } type)
                {
                    arrays.Arrays.Add(NumericArray.Read(source, name, type, header.Shape, header.ColumnMajor));
                    source.Finish();
                }
                else
                {
                    arrays.Unread.Add(new(name, header.Content));
                }
            }

            return arrays;
        }
        catch (Exception exception)
            when (exception is InvalidDataException or IOException or ArgumentException or NotSupportedException)
        {
            throw FileProblem.Damaged(
                path,
                $"it is no whole zip archive ({exception.Message.TrimEnd('.')})",
                exception
            );
        }
    }
}
