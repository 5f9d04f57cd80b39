namespace Cica.Formats;

/// <summary>A .npy file of one matrix, of which only small blocks are read until its values are wanted.</summary>
internal sealed class NpyScan(string path, ElementType type, long start, int rows, int columns, bool columnMajor)
{
    /// <summary>A corner of so many rows and columns shows whether the first of them hold times or labels.</summary>
    private const int Corner = 16;

    private int StoredRows => columnMajor ? columns : rows;

    private int StoredColumns => columnMajor ? rows : columns;

    /// <summary>Null if the file is not just one matrix of data, and so must be read whole to be understood.</summary>
    public static MatrixScan? TryOpen(StudyFile file)
    {
        using var source = ByteSource.Open(file.Path);
        var header = Npy.ReadHeader(source);
        var type = Npy.RequireType(source, header);
        if (header.Shape is not [> 1 and var rows, > 1 and var columns])
        {
            return null;
        }

        var npy = new NpyScan(file.Path, type, source.Offset, (int)rows, (int)columns, header.ColumnMajor);
        var corner = npy.ReadBlock(source, Corner, centred: false);
        var array = new NumericArray("", [corner.Rows, corner.Columns], corner.Values, ColumnMajor: false);
        if (Margins.Remove(file.Path, array, 0, 1).LeftOut.Count > 0)
        {
            return null;
        }

        return new(file, (int)rows, (int)columns, npy.ReadWhole, npy.Peek) { IsSingle = type.FitsSingle };
    }

    private (Numerics.Samples Values, InputFile[] Inputs) ReadWhole(bool transposed)
    {
        using var source = ByteSource.Open(path, hash: true);
        source.Skip(start);
        var values = source.ReadMatrix(type, StoredRows, StoredColumns, transposed != columnMajor);
        return (values, [source.Finish()]);
    }

    private Matrix Peek(int size)
    {
        using var source = ByteSource.Open(path);
        return ReadBlock(source, size, centred: true);
    }

    private Matrix ReadBlock(ByteSource source, int size, bool centred)
    {
        var block = new Matrix(Math.Min(size, StoredRows), Math.Min(size, StoredColumns));
        long top = centred ? (StoredRows - block.Rows) / 2 : 0;
        long left = centred ? (StoredColumns - block.Columns) / 2 : 0;
        for (int row = 0; row < block.Rows; row++)
        {
            long first = ((top + row) * StoredColumns) + left;
            source.Skip(start + (first * type.Size) - source.Offset);
            source.ReadValues(type, block.Row(row));
        }

        return columnMajor ? block.Transpose() : block;
    }
}
