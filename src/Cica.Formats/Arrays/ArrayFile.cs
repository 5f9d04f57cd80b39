namespace Cica.Formats;

/// <summary>The numeric arrays of any file that is not an image.</summary>
internal static class ArrayFile
{
    public static IReadOnlyList<NumericArray> Read(string path)
    {
        using var source = ByteSource.Open(path);
        return Read(source);
    }

    /// <summary>Every numeric array, named as the file's own language would name it. Unknown kinds are tried as text.</summary>
    public static IReadOnlyList<NumericArray> Read(ByteSource source) => FileNames.Kind(source.Path) switch
    {
        FileKind.Npy => [Npy.Read(source)],
        _ => [NumericTable.Read(source).ToArray()],
    };
}
