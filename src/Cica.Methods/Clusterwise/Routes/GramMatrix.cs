using System.Numerics;
using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>G = C'C, the products of all time points of all subjects, and its products with blocks of vectors.</summary>
/// <typeparam name="T">The precision in which it is kept.</typeparam>
internal sealed class GramMatrix<T>
    where T : unmanaged, INumberBase<T>
{
    /// <summary>Rows that are gathered or converted at a time. They stay in the cache for their product.</summary>
    private const int StripRows = 128;

    /// <summary>The columns of subjects no longer than this are gathered side by side, since a product needs depth to be fast.</summary>
    private const int ShortSubject = 64;

    private readonly int[] _times;
    private readonly int[] _offsets;

    /// <summary>Each subject's columns. The block of two subjects is contiguous, so a cluster streams through memory.</summary>
    private readonly MatrixView<T>[] _columns;

    /// <summary>Makes room for the matrix, which <see cref="Write"/> then fills.</summary>
    public GramMatrix(int[] times)
    {
        _times = times;
        _offsets = new int[times.Length + 1];
        for (int subject = 0; subject < times.Length; subject++)
        {
            _offsets[subject + 1] = _offsets[subject] + times[subject];
        }

        int order = _offsets[^1];
        _columns = Array.ConvertAll(times, own => new MatrixView<T>(
            LargeArray.Uninitialized<T>(order * own),
            order,
            own
        ));
    }

    public int RowCount(Slice slice) => _offsets[slice.First + slice.Count] - _offsets[slice.First];

    /// <summary>The rows of the subjects' time points.</summary>
    public int[] RowsOf(IEnumerable<int> subjects) =>
        [.. subjects.SelectMany(subject => Enumerable.Range(_offsets[subject], _times[subject]))];

    /// <summary>A subject's part of a matrix that has a row for each time point of a slice.</summary>
    public MatrixView<T> PartOf(int subject, Slice slice, MatrixView<T> all) =>
        all.RowRange(_offsets[subject] - _offsets[slice.First], _times[subject]);

    /// <summary>C'C of two subjects, with the time points of the first as its rows.</summary>
    public MatrixView<T> Block(int first, int second) => _columns[second].RowRange(_offsets[first], _times[first]);

    public void Write(Slice rows, Slice columns, MatrixView<T> products)
    {
        foreach (int subject in columns.Subjects)
        {
            products
                .ColumnRange(_offsets[subject] - _offsets[columns.First], _times[subject])
                .CopyTo(_columns[subject].RowRange(_offsets[rows.First], products.Rows));
        }
    }

    /// <summary>Copies the members' blocks on and above the diagonal.</summary>
    public void ReadUpper(MemberSet members, MatrixView<double> into)
    {
        int column = 0;
        foreach (int second in members.Subjects)
        {
            int row = 0;
            foreach (int first in members.Subjects.TakeWhile(first => first <= second))
            {
                Precision.Convert(Block(first, second), into.Block(row, column, _times[first], _times[second]));
                row += _times[first];
            }

            column += _times[second];
        }
    }

    /// <summary>product = G[rows, the members' columns] block, in the precision of the block.</summary>
    public void Multiply<TWork>(int[] rows, MemberSet members, MatrixView<TWork> block, MatrixView<TWork> product)
        where TWork : unmanaged, INumberBase<TWork>
    {
        product.Clear();
        int done = 0;
        ReadOnlySpan<int> left = members.Subjects;
        while (left.Length > 0)
        {
            var (count, depth) = NextGroup(left);
            if (count == 1)
            {
                AddInPlace(rows, left[0], block.RowRange(done, depth), product);
            }
            else
            {
                AddGathered(rows, left[..count], block.RowRange(done, depth), product);
            }

            left = left[count..];
            done += depth;
        }
    }

    /// <summary>product += rows block, converting the rows of G where the product is wider than they are.</summary>
    private static void AddProduct<TWork>(MatrixView<T> rows, MatrixView<TWork> block, MatrixView<TWork> product)
        where TWork : unmanaged, INumberBase<TWork>
    {
        if (rows is MatrixView<TWork> same)
        {
            Gemm.Add(TWork.One, same, block, product);
            return;
        }

        using var strip = new PooledMatrix<TWork>(StripRows, rows.Columns);
        for (int first = 0; first < rows.Rows; first += StripRows)
        {
            var converted = strip.View.RowRange(0, Math.Min(StripRows, rows.Rows - first));
            Precision.Convert(rows.RowRange(first, converted.Rows), converted);
            Gemm.Add(TWork.One, converted, block, product.RowRange(first, converted.Rows));
        }
    }

    /// <summary>How many of the subjects make up the next product, and their time points.</summary>
    private (int Count, int Depth) NextGroup(ReadOnlySpan<int> subjects)
    {
        int count = 1;
        int depth = _times[subjects[0]];
        bool isShort = depth <= ShortSubject;
        while (isShort && count < subjects.Length && depth + _times[subjects[count]] <= BlockSizes.Depth)
        {
            depth += _times[subjects[count]];
            count++;
        }

        return (count, depth);
    }

    /// <summary>One product for each run of rows that adjoin.</summary>
    private void AddInPlace<TWork>(int[] rows, int subject, MatrixView<TWork> block, MatrixView<TWork> product)
        where TWork : unmanaged, INumberBase<TWork>
    {
        int first = 0;
        for (int end = 1; end <= rows.Length; end++)
        {
            if (end == rows.Length || rows[end] != rows[end - 1] + 1)
            {
                AddProduct(
                    _columns[subject].RowRange(rows[first], end - first),
                    block,
                    product.RowRange(first, end - first)
                );
                first = end;
            }
        }
    }

    private void AddGathered<TWork>(
        int[] rows,
        ReadOnlySpan<int> subjects,
        MatrixView<TWork> block,
        MatrixView<TWork> product
    )
        where TWork : unmanaged, INumberBase<TWork>
    {
        using var strip = new PooledMatrix<T>(StripRows, block.Rows);
        for (int first = 0; first < rows.Length; first += StripRows)
        {
            int count = Math.Min(StripRows, rows.Length - first);
            int column = 0;
            foreach (int subject in subjects)
            {
                Gathering.Rows(
                    _columns[subject],
                    rows.AsSpan(first, count),
                    strip.View.Block(0, column, count, _times[subject])
                );
                column += _times[subject];
            }

            AddProduct(strip.View.RowRange(0, count), block, product.RowRange(first, count));
        }
    }
}
