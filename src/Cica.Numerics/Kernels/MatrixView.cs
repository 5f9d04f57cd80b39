namespace Cica.Numerics;

/// <summary>
/// A rectangle of a row-major array, or its transpose, without a copy. Every view is checked against its array when
/// it is made, which is what lets the kernels use pointers.
/// </summary>
internal readonly struct MatrixView<TValue>
    where TValue : unmanaged
{
    /// <summary>The first rows x columns values of <paramref name="values"/>, row by row.</summary>
    public MatrixView(TValue[] values, int rows, int columns)
        : this(values, 0, rows, columns) { }

    /// <summary>The rows x columns values from <paramref name="offset"/> on.</summary>
    public MatrixView(TValue[] values, int offset, int rows, int columns)
        : this(values, offset, rows, columns, columns, isTransposed: false)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(offset);
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        ArgumentOutOfRangeException.ThrowIfLessThan(values.LongLength - offset, (long)rows * columns, nameof(values));
    }

    private MatrixView(TValue[] values, int offset, int rows, int columns, int stride, bool isTransposed) =>
        (Values, Offset, Rows, Columns, Stride, IsTransposed) = (values, offset, rows, columns, stride, isTransposed);

    public TValue[] Values { get; }

    public int Offset { get; }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The distance between the stored rows, which are this view's columns if it is transposed.</summary>
    public int Stride { get; }

    public bool IsTransposed { get; }

    public int RowStep => IsTransposed ? 1 : Stride;

    public int ColumnStep => IsTransposed ? Stride : 1;

    public MatrixView<TValue> T => new(Values, Offset, Columns, Rows, Stride, !IsTransposed);

    public ref TValue this[int row, int column] => ref Values[Offset + (row * RowStep) + (column * ColumnStep)];

    public static implicit operator MatrixView<TValue>(Matrix matrix) =>
        new((TValue[])(object)matrix.Values, matrix.Rows, matrix.Columns);

    public Span<TValue> Row(int row) =>
        IsTransposed
            ? throw new InvalidOperationException("The rows of a transposed view are not contiguous.")
            : Values.AsSpan(Offset + (row * Stride), Columns);

    public MatrixView<TValue> Block(int row, int column, int rows, int columns)
    {
        if ((row | column | rows | columns) < 0 || rows > Rows - row || columns > Columns - column)
        {
            throw new ArgumentOutOfRangeException(
                nameof(rows),
                $"A {rows} x {columns} block at ({row}, {column}) leaves a {Rows} x {Columns} matrix."
            );
        }

        int offset = rows == 0 || columns == 0 ? 0 : Offset + (row * RowStep) + (column * ColumnStep);
        return new(Values, offset, rows, columns, Stride, IsTransposed);
    }

    public MatrixView<TValue> RowRange(int first, int count) => Block(first, 0, count, Columns);

    public MatrixView<TValue> ColumnRange(int first, int count) => Block(0, first, Rows, count);

    public void Clear()
    {
        var stored = IsTransposed ? T : this;
        for (int row = 0; row < stored.Rows && stored.Columns > 0; row++)
        {
            stored.Row(row).Clear();
        }
    }

    /// <summary>Copies into an untransposed view of the same shape.</summary>
    public void CopyTo(MatrixView<TValue> target)
    {
        if (target.IsTransposed || target.Rows != Rows || target.Columns != Columns)
        {
            throw new ArgumentException($"Cannot copy {Rows} x {Columns} into {target.Rows} x {target.Columns}.");
        }

        if (IsTransposed)
        {
            Transposition.Copy<TValue>(
                Values.AsSpan(Offset),
                Stride,
                target.Values.AsSpan(target.Offset),
                target.Stride,
                Columns,
                Rows
            );
            return;
        }

        for (int row = 0; row < Rows && Columns > 0; row++)
        {
            Row(row).CopyTo(target.Row(row));
        }
    }
}
