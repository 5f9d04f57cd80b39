using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Cica.Formats;

/// <summary>
/// Writes a single-file image a volume at a time, unscaled and little-endian: NIfTI-1, or NIfTI-2 if an axis is too
/// long for it, and gzipped if the name ends in <c>.gz</c>.
/// </summary>
internal sealed class NiftiWriter : IDisposable
{
    private const int LabelIntent = 1002;
    private const int Millimetres = 2;
    private const int Seconds = 8;

    private readonly Stream _stream;
    private readonly NumberType _type;
    private readonly int _voxels;

    private NiftiWriter(
        string path,
        Grid grid,
        long[] shape,
        NumberType type,
        double? trSeconds,
        int intent,
        double? unitlessStep = null
    )
    {
        var layout = shape.Max() <= short.MaxValue ? NiftiLayout.One : NiftiLayout.Two;
        byte[] header = Header(layout, shape, type, intent, extensionBytes: 0);
        Place(layout, header, grid, trSeconds, unitlessStep);
        (_stream, _type, _voxels) = (OutputFile.Create(path), type, grid.Count);
        _stream.Write(header);
    }

    /// <summary>Starts an image of real values. One volume makes a 3-D image unless <paramref name="fourAxes"/> is set.</summary>
    /// <remarks>Without a TR, <paramref name="unitlessStep"/> is written as the step between volumes, with no unit.</remarks>
    public static NiftiWriter Create(
        string path,
        Grid grid,
        int volumes,
        double? trSeconds = null,
        bool fourAxes = false,
        bool doubles = false,
        double? unitlessStep = null
    ) =>
        new(
            path,
            grid,
            Shape(grid, volumes, fourAxes),
            doubles ? NumberType.Float64 : NumberType.Float32,
            trSeconds,
            0,
            unitlessStep
        );

    /// <summary>Writes a whole series, given as voxels x time.</summary>
    public static void WriteSeries(string path, Grid grid, Matrix series, double trSeconds)
    {
        using var writer = Create(path, grid, series.Columns, trSeconds);
        var volumes = series.Transpose();
        for (int time = 0; time < volumes.Rows; time++)
        {
            writer.Write(volumes.Row(time));
        }
    }

    /// <summary>Starts an image of labels from 0 to <paramref name="largestLabel"/>, in the smallest type that holds them.</summary>
    public static NiftiWriter CreateLabels(string path, Grid grid, int volumes, int largestLabel)
    {
        var type = largestLabel switch
        {
            <= byte.MaxValue => NumberType.UInt8,
            <= short.MaxValue => NumberType.Int16,
            _ => NumberType.Int32,
        };
        return new(path, grid, Shape(grid, volumes, fourAxes: false), type, null, LabelIntent);
    }

    /// <summary>A header without geometry, and the four bytes that say whether extensions follow.</summary>
    public static byte[] Header(NiftiLayout layout, long[] shape, NumberType type, int intent, int extensionBytes)
    {
        var header = new byte[layout.Size + 4];
        MemoryMarshal.Write(header, layout.Size);
        (layout == NiftiLayout.One ? "n+1\0"u8 : "n+2\0\r\n\u001a\n"u8).CopyTo(header.AsSpan(layout.Magic));
        layout.Dimensions.Write(header, [shape.Length, .. shape, .. Enumerable.Repeat(1, 7 - shape.Length)]);
        layout.DataType.Write(header, NiftiLayout.TypeCodes[(int)type]);
        layout.BitsPerValue.Write(header, 8 * new ElementType(type).Size);
        layout.Spacing.Write(header, 1, 1, 1, 1, 1, 1, 1, 1);
        layout.DataOffset.Write(header, header.Length + extensionBytes);
        layout.Scaling.Write(header, 1, 0);
        layout.Intent.Write(header, intent);
        header[layout.Size] = (byte)(extensionBytes > 0 ? 1 : 0);
        return header;
    }

    public void Write(ReadOnlySpan<float> volume) => Write<float>(volume, NumberType.Float32);

    public void Write(ReadOnlySpan<double> volume) => Write<double>(volume, NumberType.Float64);

    public void Write(ReadOnlySpan<int> volume) => Write<int>(volume, NumberType.Int32);

    public void Dispose() => _stream.Dispose();

    private static long[] Shape(Grid grid, int volumes, bool fourAxes) =>
        volumes > 1 || fourAxes ? [grid.Nx, grid.Ny, grid.Nz, volumes] : [grid.Nx, grid.Ny, grid.Nz];

    private static void Place(NiftiLayout layout, byte[] header, Grid grid, double? trSeconds, double? unitlessStep)
    {
        var affine = grid.Affine;
        double[] sizes = grid.VoxelSizes;
        double handedness = Math.Sign(Grid.Determinant(affine));
        double[]? quaternion = QuaternionForm.ToQuaternion(
            Matrix.Create(3, 3, (i, j) => affine[i, j] / sizes[j] * (j == 2 ? handedness : 1))
        );
        layout.Spacing.Write(header, [handedness, .. sizes, trSeconds ?? unitlessStep ?? 0]);
        layout.Units.Write(header, trSeconds is null ? Millimetres : Millimetres | Seconds);
        layout.FormCodes.Write(header, quaternion is null ? 0 : grid.QformCode, grid.SformCode);
        layout.Quaternion.Write(header, [.. quaternion ?? [0, 0, 0], affine[0, 3], affine[1, 3], affine[2, 3]]);
        layout.Sform.Write(header, affine.Values.AsSpan(0, 12));
    }

    private void Write<T>(ReadOnlySpan<T> volume, NumberType given)
        where T : unmanaged, INumber<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(volume.Length, _voxels, nameof(volume));
        _stream.Write(
            _type switch
            {
                _ when _type == given => MemoryMarshal.AsBytes(volume),
                NumberType.UInt8 => Convert<T, byte>(volume),
                NumberType.Int16 => Convert<T, short>(volume),
                NumberType.Int32 => Convert<T, int>(volume),
                NumberType.Float32 => Convert<T, float>(volume),
                _ => Convert<T, double>(volume),
            }
        );
    }

    private static ReadOnlySpan<byte> Convert<TFrom, TTo>(ReadOnlySpan<TFrom> volume)
        where TFrom : unmanaged, INumber<TFrom>
        where TTo : unmanaged, INumber<TTo>
    {
        var stored = new TTo[volume.Length];
        TensorPrimitives.ConvertChecked<TFrom, TTo>(volume, stored);
        return MemoryMarshal.AsBytes(stored.AsSpan());
    }
}
