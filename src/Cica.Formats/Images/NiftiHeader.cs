using System.Buffers.Binary;

namespace Cica.Formats;

/// <summary>A NIfTI-1, NIfTI-2 or ANALYZE 7.5 header, in either byte order.</summary>
internal sealed class NiftiHeader
{
    private readonly string _path;
    private readonly byte[] _bytes;
    private readonly NiftiLayout _layout;
    private readonly bool _bigEndian;

    private NiftiHeader(string path, byte[] bytes, NiftiLayout layout, bool bigEndian)
    {
        (_path, _bytes, _layout, _bigEndian) = (path, bytes, layout, bigEndian);
        IsAnalyze = bytes.AsSpan(layout.Magic, 4) is not [(byte)'n', (byte)'+' or (byte)'i', (byte)'1' or (byte)'2', 0];
        double axes = Get(layout.Dimensions);
        Shape = axes is >= 1 and <= 7
            ? [.. Enumerable.Range(1, (int)axes).Select(axis => (long)Get(layout.Dimensions, axis))]
            : throw FileProblem.Damaged(path, $"its header gives it {axes} axes");
        if (Shape.Any(length => length < 1))
        {
            throw FileProblem.Damaged(path, $"its header gives it the shape {Phrase.Shape(Shape)}");
        }

        Element = ReadElementType();
    }

    public bool IsAnalyze { get; }

    public string Format =>
        IsAnalyze ? "analyze"
        : _layout == NiftiLayout.One ? "nifti1"
        : "nifti2";

    /// <summary>The lengths of the axes as stored, those of length 1 included.</summary>
    public long[] Shape { get; }

    public ElementType Element { get; }

    public bool IsCifti => !IsAnalyze && Get(_layout.Intent) is >= 3000 and < 3100;

    public long DataOffset => (long)Get(_layout.DataOffset);

    /// <summary>Whether the values along the last axis are the parts of a vector or a matrix, as in a warp field.</summary>
    public bool HoldsVectors =>
        (!IsAnalyze && Get(_layout.Intent) is (>= 1004 and <= 1007) or (>= 2006 and <= 2009))
        || Shape is [_, _, _, 1, 3];

    public bool HasTimeUnit => TimeUnit != 0;

    private int TimeUnit => IsAnalyze ? 0 : (int)Get(_layout.Units) & 0x38;

    /// <summary>The length of the header's unit of space. An unknown one counts as a millimetre.</summary>
    private double Millimetres =>
        (IsAnalyze ? 0 : (int)Get(_layout.Units) & 0x07) switch
        {
            1 => 1e3,
            3 => 1e-3,
            _ => 1,
        };

    /// <summary>The step between volumes, in seconds if it has a unit. Null if there is none, or it is not one of time.</summary>
    public double? Step
    {
        get
        {
            // The shortest decimal that rounds to the stored value: 0.72, not 0.7200000286.
            double step = Get(_layout.Spacing, 4);
            step = step is > 1e-9 and < 1e9 ? (double)(decimal)(float)step : 0;
            return step == 0
                ? null
                : TimeUnit switch
                {
                    0 or 8 => step,
                    16 => step / 1e3,
                    24 => step / 1e6,
                    _ => null,
                };
        }
    }

    /// <summary>Which part of the header places the voxels: sform, qform, analyze or fallback.</summary>
    public string AffineSource => Placement().Source;

    /// <summary>
    /// How the qform and the sform differ, if the header has both. Scanner and template coordinates differ by design, so
    /// between those only a mirror image or a plain shift counts.
    /// </summary>
    public string? FormsDisagreement
    {
        get
        {
            if (AffineSource != "sform" || Get(_layout.FormCodes) <= 0 || !Grid.IsUsable(Qform()))
            {
                return null;
            }

            if (Grid.Determinant(Qform()) * Grid.Determinant(Sform()) < 0)
            {
                return "disagree about left and right";
            }

            var bySform = ToGrid();
            var byQform = new Grid(bySform.Nx, bySform.Ny, bySform.Nz, Qform());
            bool sameKind = Get(_layout.FormCodes) == Get(_layout.FormCodes, 1);
            bool onlyShifted = Enumerable
                .Range(0, 12)
                .All(i => i % 4 == 3 || Math.Abs(byQform.Affine.Values[i] - bySform.Affine.Values[i]) < 1e-3);
            return (sameKind || onlyShifted) && byQform.VoxelsFrom(bySform) > 0.5
                ? "put the voxels in different places"
                : null;
        }
    }

    public static NiftiHeader Read(ByteSource source)
    {
        int size = source.ReadInt32(bigEndian: false),
            swapped = BinaryPrimitives.ReverseEndianness(size);
        var layout = Array.Find([NiftiLayout.One, NiftiLayout.Two], known =>
            known.Size == size || known.Size == swapped
        )
            ?? throw new InputException(
                $"{source.Path}: the file does not start as a NIfTI or ANALYZE image does. Check that it is one, or copy it again."
            );
        var bytes = new byte[layout.Size];
        source.Fill(bytes.AsSpan(sizeof(int)));
        return new(source.Path, bytes, layout, bigEndian: size != layout.Size);
    }

    public long Length(int axis) => axis < Shape.Length ? Shape[axis] : 1;

    /// <summary>Reads the extensions that follow the header, up to the first with this code.</summary>
    public byte[]? ReadExtension(ByteSource source, int code)
    {
        bool extended = (source.ReadInt32(bigEndian: false) & 0xff) != 0;
        while (extended && source.Offset + 8 <= DataOffset)
        {
            long length = source.ReadInt32(_bigEndian) - 8L;
            bool wanted = source.ReadInt32(_bigEndian) == code;
            if (length < 0 || length > Limits.TextBytes || source.Offset + length > DataOffset)
            {
                throw FileProblem.Damaged(_path, "an extension of its header has an impossible length");
            }

            if (wanted)
            {
                return source.ReadBytes(length);
            }

            source.Skip(length);
        }

        return null;
    }

    /// <param name="external">The affine that another file gives, if one does.</param>
    public Grid ToGrid(Matrix? external = null)
    {
        Limits.Count(_path, Length(0), Length(1), Length(2));
        var (affine, source) = external is null ? Placement() : (external, "external");
        if (!Grid.IsUsable(affine))
        {
            throw FileProblem.Damaged(_path, "its voxel sizes are impossible");
        }

        // A qform that lost to the sform is not kept, so what is written back has one geometry, under the winner's code.
        int code = source switch
        {
            "sform" => (int)Get(_layout.FormCodes, 1),
            "qform" => (int)Get(_layout.FormCodes),
            "external" => Grid.Aligned,
            _ => 0,
        };

        // Without an sform, what is written back would lose SPM's origin, and no longer lie on the scan.
        int sform = code == 0 && SpmOrigin() is not null ? Grid.Aligned : code;
        return new Grid((int)Length(0), (int)Length(1), (int)Length(2), affine) { SformCode = sform, QformCode = code };
    }

    private double Get(HeaderField field, int item = 0) => field.Read(_bytes, _bigEndian, item);

    private ElementType ReadElementType()
    {
        int code = (int)Get(_layout.DataType),
            type = NiftiLayout.TypeCodes.IndexOf(code);
        if (type < 0)
        {
            string kind = code switch
            {
                32 or 1792 or 2048 => "complex numbers",
                128 or 2304 => "RGB colours",
                _ => $"values of data type {code}",
            };
            throw FileProblem.NotSeries(_path, $"the image holds {kind}. Save it with real values, such as float32.");
        }

        double slope = Get(_layout.Scaling),
            intercept = Get(_layout.Scaling, 1);
        return slope == 0 || !double.IsFinite(slope)
            ? new((NumberType)type, _bigEndian)
            : new((NumberType)type, _bigEndian, slope, double.IsFinite(intercept) ? intercept : 0);
    }

    private (Matrix Affine, string Source) Placement() =>
        IsAnalyze ? (Centred(), "analyze")
        : Get(_layout.FormCodes, 1) > 0 && Grid.IsUsable(Sform()) ? (Sform(), "sform")
        : Get(_layout.FormCodes) > 0 && Grid.IsUsable(Qform()) ? (Qform(), "qform")
        : (Centred(), "fallback");

    public double VoxelSize(int axis) =>
        Math.Abs(InMillimetres(_layout.Spacing, axis + 1)) is var size && double.IsNormal(size) ? size : 1;

    // The shortest decimal that rounds to the stored value, so that 0.002 metres are 2 mm exactly.
    private double InMillimetres(HeaderField field, int item)
    {
        double stored = Get(field, item);
        return Millimetres == 1 ? stored
            : Math.Abs(stored) < 1e9 ? (double)((decimal)(float)stored * (decimal)Millimetres)
            : stored * Millimetres;
    }

    private Matrix Sform() => Matrix.Create(4, 4, (i, j) => i < 3 ? InMillimetres(_layout.Sform, (4 * i) + j)
            : j == 3 ? 1
            : 0);

    private Matrix Qform()
    {
        double Item(int item) => Get(_layout.Quaternion, item);
        var rotation = QuaternionForm.FromQuaternion(Item(0), Item(1), Item(2));
        double[] steps = [VoxelSize(0), VoxelSize(1), Get(_layout.Spacing) < 0 ? -VoxelSize(2) : VoxelSize(2)];
        return Matrix.Create(4, 4, (i, j) => i == 3 ? (j == 3 ? 1 : 0)
            : j == 3 ? InMillimetres(_layout.Quaternion, 3 + i)
            : rotation[i, j] * steps[j]);
    }

    private double[]? SpmOrigin()
    {
        double[] origin = [.. Enumerable.Range(0, 3).Select(axis => IsAnalyze ? Get(NiftiLayout.SpmOrigin, axis) : 0)];
        bool plausible = Enumerable
            .Range(0, 3)
            .All(axis => origin[axis] > -Length(axis) && origin[axis] < 2 * Length(axis));
        return plausible && origin.Any(at => at != 0) ? origin : null;
    }

    // With no orientation stored, x runs right to left about the centre or SPM's origin, as in SPM and nibabel.
    private Matrix Centred()
    {
        double[]? origin = SpmOrigin();
        var affine = Matrix.Identity(4);
        for (int axis = 0; axis < 3; axis++)
        {
            affine[axis, axis] = axis == 0 ? -VoxelSize(axis) : VoxelSize(axis);
            affine[axis, 3] = -affine[axis, axis] * (origin is not null ? origin[axis] - 1 : (Length(axis) - 1) / 2.0);
        }

        return affine;
    }
}
