namespace Cica.Formats;

/// <summary>The largest inputs that the readers accept, each far above any real study.</summary>
internal static class Limits
{
    /// <summary>Values in one array, one volume, or one subject after masking.</summary>
    public const int Values = 2_000_000_000;

    /// <summary>Bytes of a table or of an XML document, after decompression.</summary>
    public const int TextBytes = 1 << 30;

    public const int Axes = 32;

    /// <summary>Lists, cells, structs or groups inside one another.</summary>
    public const int Nesting = 64;

    /// <summary>Objects of any kind in one MATLAB, R or NumPy file, and matrices in one three-way array.</summary>
    public const int Objects = 1_000_000;

    /// <summary>Times that the cells of one MATLAB 7.3 file may refer again to something already read.</summary>
    public const int SharedObjects = 2_000;

    /// <summary>Strings in one R file.</summary>
    public const int Strings = 10_000_000;

    /// <summary>Bytes in one cell of a table, or one string of R.</summary>
    public const int StringBytes = 16 << 20;

    /// <summary>Distinct labels in an atlas.</summary>
    public const int Labels = 100_000;

    /// <summary>The number of values in an array of this shape, which must be within the limits.</summary>
    public static int Count(string path, params ReadOnlySpan<long> shape)
    {
        double count = 1;
        foreach (long length in shape)
        {
            count *= length is >= 0 and <= Values ? length : double.NaN;
        }

        return shape.Length <= Axes && count <= Values
            ? (int)count
            : throw new InputException(
                $"{path}: an array of {Phrase.Shape(shape[..Math.Min(shape.Length, Axes)].ToArray())} values is beyond "
                    + $"the limit of {Values:N0} values on {Axes} axes. If the file is not damaged, mask it or split it."
            );
    }

    public static void CheckNesting(string path, int depth, int objects)
    {
        if (depth > Nesting || objects > Objects)
        {
            throw new InputException(
                $"{path}: the file is beyond the limit of {Objects:N0} objects nested {Nesting} deep. "
                    + "Save the matrices in a file of their own."
            );
        }
    }
}
