using Cica.Numerics;

namespace Cica.Formats;

/// <summary>An array of any number of axes, with its values (float[] or double[]) in the order of its file.</summary>
internal sealed record NumericArray(string Name, int[] Shape, Array Values, bool ColumnMajor)
{
    /// <summary>The names along each axis, where the file has them.</summary>
    public IReadOnlyList<string[]?> AxisNames { get; init; } = [];

    /// <summary>The R list that holds this matrix among others only, and so is a list of subjects.</summary>
    public string? List { get; init; }

    /// <summary>The axes that are longer than 1.</summary>
    public int[] LongAxes => Indices.Where(Shape.Length, axis => Shape[axis] > 1);

    /// <summary>The value at an index, counted from 0 along each axis.</summary>
    public double this[params int[] index] => At(index.Select((at, axis) => at * Stride(axis)).Sum());

    public static NumericArray Read(ByteSource source, string name, ElementType type, long[] shape, bool columnMajor)
    {
        int count = Limits.Count(source.Path, shape);
        Array values = type.FitsSingle ? source.ReadValues<float>(type, count) : source.ReadValues<double>(type, count);
        return new(name, Array.ConvertAll(shape, length => (int)length), values, columnMajor);
    }

    public string[]? NamesAlong(int axis) =>
        axis < AxisNames.Count && AxisNames[axis] is { } names && names.Length == Shape[axis] ? names : null;

    /// <summary>The value at a position in the file's order.</summary>
    public double At(int position) => Values is float[] singles ? singles[position] : ((double[])Values)[position];

    /// <summary>All values, the last axis fastest.</summary>
    public double[] ToRowMajor()
    {
        int[] strides = Array.ConvertAll(Indices.All(Shape.Length), Stride);
        var result = new double[Values.Length];
        for (int i = 0; i < result.Length; i++)
        {
            int position = 0;
            for (int axis = Shape.Length - 1, rest = i; axis >= 0; rest /= Shape[axis--])
            {
                position += rest % Shape[axis] * strides[axis];
            }

            result[i] = At(position);
        }

        return result;
    }

    /// <summary>The first axis by all the others; a vector becomes one column.</summary>
    public Matrix ToMatrix()
    {
        int rows = Shape.Length == 0 ? 1 : Shape[0];
        return new Matrix(rows, Values.Length / Math.Max(rows, 1), ToRowMajor());
    }

    /// <summary>The matrix along two axes that starts at a position, in the precision of the file.</summary>
    public Samples Slice(int rowAxis, int columnAxis, int start = 0) =>
        Values is float[] singles
            ? new Samples(Shape[rowAxis], Shape[columnAxis], Slice(singles, rowAxis, columnAxis, start))
            : new Samples(Shape[rowAxis], Shape[columnAxis], Slice((double[])Values, rowAxis, columnAxis, start));

    /// <summary>The distance between neighbours along an axis.</summary>
    public int Stride(int axis) =>
        (ColumnMajor ? Shape[..axis] : Shape[(axis + 1)..]).Aggregate(1, (stride, length) => stride * length);

    private ReadOnlyMemory<T> Slice<T>(T[] values, int rowAxis, int columnAxis, int start)
        where T : unmanaged
    {
        var (rows, columns, down, across) = (Shape[rowAxis], Shape[columnAxis], Stride(rowAxis), Stride(columnAxis));
        if (across == 1 && down == columns)
        {
            return values.AsMemory(start, rows * columns);
        }

        var slice = LargeArray.Uninitialized<T>(rows * columns);
        for (int row = 0, at = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                slice[at++] = values[start + (row * down) + (column * across)];
            }
        }

        return slice;
    }
}
