using System.Numerics;

namespace Cica.Formats;

/// <summary>An open NIfTI or ANALYZE image, single or a pair, that is read a volume at a time.</summary>
internal sealed class VolumeImage : IDisposable
{
    private readonly ByteSource _data;
    private readonly InputFile? _headerFile;
    private readonly InputFile? _affineFile;

    private VolumeImage(NiftiHeader header, ByteSource data, InputFile? headerFile, bool hash)
    {
        (Header, _data, _headerFile) = (header, data, headerFile);
        if (header.IsCifti)
        {
            throw new InputException(
                $"{data.Path}: this is a CIFTI file, not a volume. Give it its full extension, such as .dtseries.nii."
            );
        }

        long[] further = [.. header.Shape.Skip(3).Where(length => length > 1)];
        if (further.Length > 1)
        {
            throw FileProblem.NotSeries(
                data.Path,
                $"the image is {Phrase.Shape(header.Shape)}, with more than one axis beyond space. Split it into 4-D images."
            );
        }

        // Some programs leave the offset of a single file at 0; its data then follow the header's four-byte extender.
        long gap = headerFile is null ? Math.Max(header.DataOffset - data.Offset, 4) : header.DataOffset;
        data.Require(gap + header.Shape.Aggregate((double)header.Element.Size, (bytes, length) => bytes * length));
        Volumes = Limits.Count(data.Path, further);
        var spm = header.IsAnalyze ? SpmAffine.Beside(data.Path, hash) : null;
        _affineFile = spm?.File;
        Grid = header.ToGrid(spm?.Affine);
        data.Skip(gap);
    }

    public NiftiHeader Header { get; }

    public Grid Grid { get; }

    public int Volumes { get; }

    /// <summary>In millimetres: the header's own, which an oblique affine only rounds, unless the affine disagrees.</summary>
    public double[] VoxelSizes =>
        [
            .. Grid.VoxelSizes.Select(
                (size, axis) => Math.Abs(Header.VoxelSize(axis) - size) < 1e-3 * size ? Header.VoxelSize(axis) : size
            ),
        ];

    /// <summary>The step between volumes, in seconds if the header gives a unit.</summary>
    public double? Step => Volumes > 1 ? Header.Step : null;

    /// <summary>Null unless the header gives both a step and its unit.</summary>
    public double? TrSeconds => Header.HasTimeUnit ? Step : null;

    /// <summary>What places the voxels: sform, qform, spm_mat, analyze or fallback.</summary>
    public string AffineSource => _affineFile is null ? Header.AffineSource : "spm_mat";

    /// <summary>What is doubtful about the geometry. Each is the start of a sentence that ends with the file.</summary>
    public IEnumerable<string> Warnings
    {
        get
        {
            if (!Grid.HasOrientation)
            {
                yield return "The header gives no orientation, so left and right are unknown, and coordinates assume that x runs from right to left";
            }

            if (Header.FormsDisagreement is { } disagreement)
            {
                yield return $"The qform and the sform {disagreement}, and the sform was used";
            }
        }
    }

    /// <summary>Reads and checks the header. Either file of a pair may be named.</summary>
    public static VolumeImage Open(string path, bool hash = false)
    {
        string extension = FileNames.Extension(path);
        var source = ByteSource.Open(extension == ".img" && File.Exists(path) ? Companion(path, ".hdr") : path, hash);
        try
        {
            var header = NiftiHeader.Read(source);
            if (extension is not (".hdr" or ".img"))
            {
                return new(header, source, null, hash);
            }

            var headerFile = source.Finish();
            source.Dispose();
            source = ByteSource.Open(extension == ".img" ? path : Companion(path, ".img"), hash);
            return new(header, source, headerFile, hash);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    /// <summary>Reads the next volume, scaled, as float or double.</summary>
    public void ReadNext<T>(Span<T> volume)
        where T : unmanaged, INumber<T> => _data.ReadValues(Header.Element, volume[..Grid.Count]);

    /// <summary>Reads the next volume into a new array.</summary>
    public T[] ReadNext<T>()
        where T : unmanaged, INumber<T> => _data.ReadValues<T>(Header.Element, Grid.Count);

    /// <summary>Reads to the end, which tests a compressed file's checksum, and gives the files that were read.</summary>
    public InputFile[] Finish() => [.. new[] { _headerFile, _data.Finish(), _affineFile }.OfType<InputFile>()];

    public void Dispose() => _data.Dispose();

    private static string Companion(string path, string extension) =>
        FileNames.Companion(path, extension)
        ?? throw new InputException(
            $"{path}: the other half of this pair, {FileNames.Stem(path)}{extension}, is missing. Put it in the same folder."
        );
}
