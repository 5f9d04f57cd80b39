using System.Globalization;
using Cica.Numerics;

namespace Cica.Formats;

/// <summary>
/// Finds the scans in files. Where a header gives the size, only the header is read; other formats are read whole, and
/// their values kept within the budget.
/// </summary>
internal sealed class ScanOpener(StudyOptions options, MemoryBudget budget, int fileCount)
{
    /// <summary>The axis along which some three-way array was cut into subjects, counted from 1.</summary>
    public int? SubjectAxis { get; private set; }

    public OpenedFile TryOpen(StudyFile file)
    {
        try
        {
            return new(file, Open(file), null);
        }
        catch (InputException problem)
        {
            return new(file, [], problem);
        }
    }

    private Scan[] Open(StudyFile file) =>
        FileNames.Kind(file.Path) switch
        {
            FileKind.Volume => [VolumeScan.Open(file)],
            FileKind.Cifti or FileKind.Gifti => [OpenSurface(file)],
            FileKind.Recording => [RecordingScan.Open(file, options.Channels)],
            FileKind.Npy when OpenNpy(file) is { } scan => [scan],
            _ => ReadArrays(file),
        };

    private static MatrixScan OpenSurface(StudyFile file) =>
        SurfaceImage.Open(file.Path) is { IsSeries: true, Columns: > 1 } image
            ? new(file, image.Space.Count, image.Columns, image.Read)
            {
                ImageSpace = image.Space,
                IsSingle = image.IsSingle,
                TrSeconds = image.TrSeconds,
            }
            : throw FileProblem.NotSeries(
                file.Path,
                "the file holds maps, labels or connectivity, not a series. Give a .dtseries.nii, .ptseries.nii or .func.gii."
            );

    private static MatrixScan? OpenNpy(StudyFile file)
    {
        using var peek = ByteSource.Open(file.Path);
        var header = Npy.ReadHeader(peek);
        var type = Npy.RequireType(peek, header);
        if (header.Shape is not [> 1 and var rows, > 1 and var columns])
        {
            return null;
        }

        long start = peek.Offset;
        var stored = header.ColumnMajor ? (Rows: columns, Columns: rows) : (Rows: rows, Columns: columns);
        return new(file, (int)rows, (int)columns, transposed =>
        {
            using var source = ByteSource.Open(file.Path, hash: true);
            source.Skip(start);
            return (
                source.ReadMatrix(type, (int)stored.Rows, (int)stored.Columns, transposed != header.ColumnMajor),
                [source.Finish()]
            );
        })
        { IsSingle = type.FitsSingle };
    }

    private Scan[] ReadArrays(StudyFile file)
    {
        using var source = ByteSource.Open(file.Path, hash: true);
        var table = FileNames.Kind(file.Path) is FileKind.Table or FileKind.Unknown ? NumericTable.Read(source) : null;
        var arrays = ArrayChoice.Series(
            file.Path,
            table is null ? ArrayFile.Read(source).Arrays : [table.ToArray()],
            options.Variable
        );
        InputFile[] inputs = [source.Finish()];
        double values = arrays.Sum(array => (double)array.Values.Length);
        var scans = new List<Scan>();
        foreach (var array in arrays)
        {
            int[] axes = array.LongAxes;
            int? along = axes.Length == 3 ? axes[ChooseSubjectAxis(Indices.Pick(array.Shape, axes)) - 1] : null;
            int count = along is null ? 1 : array.Shape[along.Value];
            Limits.CheckNesting(file.Path, 0, scans.Count + count);
            axes = Array.FindAll(axes, axis => axis != along);
            for (int i = 0; i < count; i++)
            {
                string? slice = along is null
                    ? null
                    : array.NamesAlong(along.Value)?[i] ?? (i + 1).ToString(CultureInfo.InvariantCulture);
                string part = string.Join(
                    '_',
                    new[] { arrays.Length > 1 ? PartName(array) : null, slice }.OfType<string>()
                );

                // In the order of the file, which needs no copy.
                int start = along is null ? 0 : i * array.Stride(along.Value);
                var stored = array.ColumnMajor
                    ? array.Slice(axes[1], axes[0], start)
                    : array.Slice(axes[0], axes[1], start);
                stored = budget.Keep(stored, (double)stored.Times * stored.Variables / values / fileCount);
                scans.Add(
                    new MatrixScan(
                        file,
                        array.Shape[axes[0]],
                        array.Shape[axes[1]],
                        Reader(stored, array.ColumnMajor, inputs)
                    )
                    {
                        Part = part == "" ? null : part,
                        IsSingle = stored.IsSingle,
                        RowLabels = AxisLabels.From(array.NamesAlong(axes[0]), table?.Corner ?? ""),
                        ColumnLabels = AxisLabels.From(array.NamesAlong(axes[1])),
                        HasGaps = table?.HasGaps ?? false,
                    }
                );
            }
        }

        return [.. scans];
    }

    /// <summary>In a stack of square matrices, the subjects can only lie along the axis that is unlike the others.</summary>
    private int ChooseSubjectAxis(int[] shape)
    {
        int odd = Array.FindIndex(shape, length => shape.Count(other => other == length) == 1);
        bool square = options.Screening == VariableScreening.Matrices && shape.Distinct().Count() == 2;
        int axis = square ? odd + 1 : options.SubjectAxis;
        SubjectAxis = axis;
        return axis;
    }

    private static MatrixReader Reader(Samples stored, bool isTransposed, InputFile[] inputs) =>
        transposed => (transposed == isTransposed ? stored : stored.Transpose(), inputs);

    /// <summary>An element's own name in its list, or else its number: sub01 for x$sub01, and 2 for subjects{2}.</summary>
    private static string PartName(NumericArray array)
    {
        string name = array.List is null ? array.Name : array.Name[array.List.Length..];
        int open = name.AsSpan().LastIndexOfAny("[{("),
            close = name.IndexOfAny([']', '}', ')'], Math.Max(open, 0));
        return name is ['$', .. var element] ? element
            : open >= 0 && close > open ? name[(open + 1)..close]
            : name;
    }
}
