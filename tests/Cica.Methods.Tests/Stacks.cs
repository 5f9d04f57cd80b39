using Cica.Formats;

namespace Cica.Methods.Tests;

/// <summary>The reference arrays, as lists of matrices.</summary>
internal static class Stacks
{
    /// <summary>The matrices along the last two axes.</summary>
    public static Matrix[] Read(string relative)
    {
        var array = Npy.Read(SharedFiles.Path($"reference/{relative}"));
        var (rows, columns) = (array.Shape[^2], array.Shape[^1]);
        return [.. array.ToRowMajor().Chunk(rows * columns).Select(values => new Matrix(rows, columns, values))];
    }
}
