namespace Cica.Formats;

/// <summary>The numeric arrays of any file that is not an image.</summary>
internal static class ArrayFile
{
    public static IReadOnlyList<NumericArray> Read(string path)
    {
        using var source = ByteSource.Open(path);
        return Read(source).Arrays;
    }

    /// <summary>Every numeric array, named as the file's own language would name it. Unknown kinds are tried as text.</summary>
    public static (string Format, List<NumericArray> Arrays) Read(ByteSource source) =>
        FileNames.Kind(source.Path) switch
        {
            FileKind.Npy => ("npy", [Npy.Read(source)]),
            FileKind.Npz => ("npz", Npz.Read(source.Path)),
            FileKind.Matlab => MatFile.Read(source),
            FileKind.R => RFile.Read(source),
            _ => ("text", [NumericTable.Read(source).ToArray()]),
        };
}
