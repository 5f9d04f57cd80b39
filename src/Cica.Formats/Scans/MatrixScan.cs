using System.Runtime.InteropServices;
using Cica.Numerics;

namespace Cica.Formats;

/// <summary>Reads a matrix as its file shows it, or transposed, with the files that it came from.</summary>
internal delegate (Samples Values, InputFile[] Inputs) MatrixReader(bool transposed);

/// <summary>A series that is stored as a matrix, either of whose axes may be time.</summary>
internal sealed class MatrixScan(
    StudyFile file,
    int rows,
    int columns,
    MatrixReader reader,
    Func<int, Matrix>? peek = null
) : Scan(file)
{
    /// <summary>So many rows and columns are enough to tell what a matrix is.</summary>
    private const int PeekSize = 128;

    private Func<int, Matrix>? _peek = peek;
    private MatrixReader? _reader = reader;
    private VariableSpace? _space;

    public int Rows => rows;

    public int Columns => columns;

    public AxisLabels RowLabels { get; init; } = AxisLabels.None;

    public AxisLabels ColumnLabels { get; init; } = AxisLabels.None;

    /// <summary>The variables along the rows, if the format says what they are.</summary>
    public VariableSpace? ImageSpace { get; init; }

    public bool IsImage => ImageSpace is not null;

    /// <summary>Whether the file is a table with rows of empty cells among its numbers.</summary>
    public bool HasGaps { get; init; }

    /// <summary>To be set before the times and the space are asked for.</summary>
    public Layout Layout { get; set; }

    public override int Times => Layout == Layout.VariablesByTime ? Columns : Rows;

    public override VariableSpace Space =>
        _space ??= ImageSpace
            ?? (Layout == Layout.VariablesByTime ? RowLabels.ToSpace(Rows) : ColumnLabels.ToSpace(Columns));

    public override AxisLabels TimeLabels => Layout == Layout.VariablesByTime ? ColumnLabels : RowLabels;

    public override AxisLabels VariableLabels => Layout == Layout.VariablesByTime ? RowLabels : ColumnLabels;

    /// <summary>A block from the middle of a table or an array, as its file shows it.</summary>
    public Matrix Peek() =>
        _peek?.Invoke(PeekSize) ?? throw new InvalidOperationException("The scan is an image, or has been read.");

    /// <summary>All the values, time by variables. The scan keeps no hold on them.</summary>
    public Samples ReadWhole()
    {
        var read = _reader ?? throw new InvalidOperationException("The scan has been read.");
        _reader = null;
        _peek = null;
        (var values, Inputs) = read(Layout == Layout.VariablesByTime);
        return values;
    }

    public override void ReadFrames<T>(Action<ReadOnlySpan<T>> sink) =>
        ReadWhole().CopyBytes(frame => sink(MemoryMarshal.Cast<byte, T>(frame)));
}
