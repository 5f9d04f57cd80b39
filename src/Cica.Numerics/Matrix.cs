using Cica.Numerics;

namespace Cica;

/// <summary>A dense matrix of doubles, stored row by row.</summary>
public sealed class Matrix
{
    /// <summary>Creates a matrix of zeros.</summary>
    public Matrix(int rows, int columns)
        : this(rows, columns, new double[checked(rows * columns)]) { }

    /// <summary>Wraps <paramref name="values"/>, given row by row, without copying them.</summary>
    public Matrix(int rows, int columns, double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        ArgumentNullException.ThrowIfNull(values);
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.LongLength, (long)rows * columns, nameof(values));
        (Rows, Columns, Values) = (rows, columns, values);
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>The storage itself, row by row.</summary>
    public double[] Values { get; }

    internal MatrixView<double> View => new(Values, Rows, Columns);

    /// <summary>The transpose, as a view for products. <see cref="Transpose"/> makes a copy.</summary>
    internal MatrixView<double> T => View.T;

    /// <summary>The entry at a row and a column, both counted from 0.</summary>
    public double this[int row, int column]
    {
        get => Row(row)[column];
        set => Row(row)[column] = value;
    }

    /// <summary>One row, in place.</summary>
    public Span<double> Row(int row) => Values.AsSpan(row * Columns, Columns);

    /// <summary>A copy of one column.</summary>
    public double[] Column(int column)
    {
        var result = new double[Rows];
        for (int row = 0; row < Rows; row++)
        {
            result[row] = this[row, column];
        }

        return result;
    }

    /// <summary>A transposed copy.</summary>
    public Matrix Transpose() => T.ToMatrix();

    internal static Matrix Identity(int order) => Create(order, order, (i, j) => i == j ? 1 : 0);

    /// <summary>Calls <paramref name="entry"/> row by row, so it may draw from a random stream.</summary>
    internal static Matrix Create(int rows, int columns, Func<int, int, double> entry)
    {
        var result = new Matrix(rows, columns);
        for (int i = 0, at = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                result.Values[at++] = entry(i, j);
            }
        }

        return result;
    }

    internal static Matrix FromRows(IReadOnlyList<double[]> rows) =>
        Create(rows.Count, rows.Count == 0 ? 0 : rows[0].Length, (i, j) => rows[i][j]);

    internal static Matrix FromColumns(IReadOnlyList<double[]> columns) => FromRows(columns).Transpose();

    internal Matrix Clone() => new(Rows, Columns, [.. Values]);

    internal Matrix SelectRows(IReadOnlyList<int> rows) => Create(rows.Count, Columns, (i, j) => this[rows[i], j]);

    internal Matrix SelectColumns(IReadOnlyList<int> columns) =>
        Create(Rows, columns.Count, (i, j) => this[i, columns[j]]);

    internal Matrix FirstColumns(int count) => View.ColumnRange(0, count).ToMatrix();
}
