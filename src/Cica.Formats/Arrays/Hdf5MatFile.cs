using System.Numerics;
using PureHDF;
using PureHDF.VOL.Native;

namespace Cica.Formats;

/// <summary>MATLAB 7.3, which is HDF5 with the axes reversed: structs are groups, and cells are arrays of references.</summary>
internal sealed class Hdf5MatFile(string path, NativeFile file)
{
    private readonly List<NumericArray> _arrays = [];
    private int _objects;

    public static List<NumericArray> Read(string path)
    {
        try
        {
            using var file = H5File.OpenRead(path);
            var reader = new Hdf5MatFile(path, file);
            foreach (var variable in file.Children().Where(child => !child.Name.StartsWith('#')))
            {
                reader.Visit(variable, variable.Name, 0);
            }

            return reader._arrays;
        }
        catch (Exception exception) when (exception is not (InputException or OperationCanceledException))
        {
            // The library reports bad data with exceptions of many types.
            throw FileProblem.Damaged(
                path,
                $"it cannot be read as MATLAB 7.3 ({exception.Message.TrimEnd('.')})",
                exception
            );
        }
    }

    private static double[] Widen<T>(IH5Dataset dataset)
        where T : unmanaged, INumber<T> => Array.ConvertAll(dataset.Read<T[]>(), double.CreateTruncating);

    private static Array? Values(IH5Dataset dataset) =>
        dataset.Type switch
        {
            { Class: H5DataTypeClass.FloatingPoint, Size: 4 } => dataset.Read<float[]>(),
            { Class: H5DataTypeClass.FloatingPoint, Size: 8 } => dataset.Read<double[]>(),
            { Class: H5DataTypeClass.FixedPoint, Size: var size, FixedPoint.IsSigned: var signed } => (
                size,
                signed
            ) switch
            {
                (1, true) => Widen<sbyte>(dataset),
                (1, false) => Widen<byte>(dataset),
                (2, true) => Widen<short>(dataset),
                (2, false) => Widen<ushort>(dataset),
                (4, true) => Widen<int>(dataset),
                (4, false) => Widen<uint>(dataset),
                (_, true) => Widen<long>(dataset),
                _ => Widen<ulong>(dataset),
            },
            _ => null,
        };

    private void Visit(IH5Object item, string name, int depth)
    {
        Limits.CheckNesting(path, depth, ++_objects);
        if (item is IH5Group group && !item.AttributeExists("MATLAB_sparse"))
        {
            foreach (var field in group.Children())
            {
                Visit(field, $"{name}.{field.Name}", depth + 1);
            }
        }

        // Text and objects are stored as numbers too, and marked with how to decode them.
        bool isText = item.AttributeExists("MATLAB_int_decode") && item is IH5Dataset { Type.Size: > 1 };
        if (
            item is not IH5Dataset dataset
            || isText
            || item.AttributeExists("MATLAB_empty")
            || item.AttributeExists("MATLAB_object_decode")
        )
        {
            return;
        }

        long[] shape = [.. dataset.Space.Dimensions.Reverse().Select(length => (long)length)];
        if (
            (double)Limits.Count(path, shape) * dataset.Type.Size
            > (double)new FileInfo(path).Length * ByteSource.DeflateRatio
        )
        {
            throw FileProblem.CutShort(path);
        }

        if (dataset.Type.Class == H5DataTypeClass.Reference)
        {
            foreach (var (index, reference) in dataset.Read<NativeObjectReference1[]>().Index())
            {
                Visit(file.Get(reference), $"{name}{{{index + 1}}}", depth + 1);
            }
        }
        else if (Values(dataset) is { } values)
        {
            _arrays.Add(
                new NumericArray(name, Array.ConvertAll(shape, length => (int)length), values, ColumnMajor: true)
            );
        }
    }
}
