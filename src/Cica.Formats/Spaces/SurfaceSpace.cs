namespace Cica.Formats;

/// <summary>How a <see cref="SurfaceSpace"/> is stored in files.</summary>
internal enum SurfaceKind : byte
{
    Vertices,
    Grayordinates,
    Parcels,
}

/// <summary>The vertices of a GIFTI surface, or the grayordinates or parcels of a CIFTI file.</summary>
/// <param name="kind">Which of those.</param>
/// <param name="total">How many the files have.</param>
/// <param name="layout">The XML that describes a CIFTI file's locations, or the structure that a GIFTI file names.</param>
/// <param name="signature">Equal for files whose locations mean the same, however their XML is spelled.</param>
/// <param name="kept">The positions of the variables among them, or null for all.</param>
internal sealed class SurfaceSpace(SurfaceKind kind, int total, string layout, string signature, int[]? kept = null)
    : VariableSpace
{
    private readonly int[]? _kept = kept is null ? null : Within(kept, total);
    private readonly Lazy<CiftiLocations.Location[]?> _locations = new(() =>
        kind == SurfaceKind.Vertices ? null : CiftiLocations.Of(layout, total)
    );

    public SurfaceKind Kind => kind;

    public int Total => total;

    public string Layout => layout;

    public int[] Kept => _kept ?? Indices.All(total);

    public override int Count => _kept?.Length ?? total;

    public override string Noun =>
        kind switch
        {
            SurfaceKind.Vertices => "surface point",
            SurfaceKind.Parcels => "parcel",
            _ => "grayordinate",
        };

    private string Signature => signature;

    /// <summary>Where the voxels lie, which the signature leaves out.</summary>
    private string Origin =>
        CiftiLocations.LastVoxel(_locations.Value) is { } place ? $", the last voxel at {place} mm" : "";

    public static SurfaceSpace ReadFields(BinaryReader reader) =>
        new(
            (SurfaceKind)reader.ReadByte(),
            reader.ReadInt32(),
            reader.ReadString(),
            reader.ReadString(),
            reader.ReadArray<int>()
        );

    /// <summary>Writes a series in this space's kind of file, with zeros at the locations that are not variables.</summary>
    public void WriteSeries(string path, Matrix values, double? trSeconds, double startSeconds = 0) =>
        Write(path, values, null, trSeconds, startSeconds);

    public override VariableSpace Select(int[] positions) =>
        new SurfaceSpace(kind, total, layout, signature, Indices.Pick(Kept, positions));

    public override bool Supplies(VariableSpace wanted) =>
        wanted is SurfaceSpace other
        && (other.Kind, other.Total) == (kind, total)
        && (IsSpelledAs(other) || Find(other)?.Contains(-1) == false);

    /// <summary>CIFTI files may have the same locations in another order, or only some of them.</summary>
    public override int[] Locate(VariableSpace wanted)
    {
        var other = (SurfaceSpace)wanted;
        return IsSpelledAs(other) ? other.Kept : Indices.Pick(Find(other)!, other.Kept);
    }

    public override string ToString() =>
        kind == SurfaceKind.Vertices
            ? $"{total:N0} vertices{(layout == "" ? "" : $" of {layout}")}"
            : $"{Phrase.Count(total, Noun)} (layout {signature[..Math.Min(6, signature.Length)]}{Origin})";

    protected override string[] MakeNames() =>
        kind == SurfaceKind.Parcels ? Indices.Pick(Cifti.ParcelNames(layout), Kept) : Numbers(Kept);

    protected override void WriteFields(BinaryWriter writer)
    {
        writer.Write((byte)kind);
        writer.Write(total);
        writer.Write(layout);
        writer.Write(signature);
        writer.WriteArray(Kept);
    }

    protected override string WriteFile(string pathWithoutExtension, Matrix maps, IReadOnlyList<string> mapNames)
    {
        string path =
            pathWithoutExtension
            + kind switch
            {
                SurfaceKind.Vertices => ".func.gii",
                SurfaceKind.Parcels => ".pscalar.nii",
                _ => ".dscalar.nii",
            };
        Write(path, maps, mapNames, null, 0);
        return path;
    }

    protected override MapSet Sample(string path)
    {
        bool isSurface = FileNames.Kind(path) is FileKind.Cifti or FileKind.Gifti || !File.Exists(path);
        var image = isSurface ? SurfaceImage.Open(path) : null;
        if (image is null || !image.Space.Covers(this))
        {
            throw new InputException(
                $"{path}: the file has {image?.Space.ToString() ?? "no surface data"}, but the study has {this}. Give one on the same locations."
            );
        }

        var values = MapSet.Rows(image.Read(false).Values.ToMatrix(), image.Space.Locate(this));
        return new(
            values,
            image.MapNames ?? MapSet.Numbered(image.Columns),
            image is { LabelNames: not null, Columns: 1 }
        )
        {
            LabelNames = image.LabelNames,
        };
    }

    /// <summary>
    /// Whether maps on these locations serve a study. They may leave out whole structures, as an atlas of the cortex does,
    /// but a structure that both have must be on the same mesh or grid.
    /// </summary>
    private bool Covers(SurfaceSpace study)
    {
        if (Supplies(study))
        {
            return true;
        }

        if (kind != SurfaceKind.Grayordinates || study.Kind != kind || Find(study) is not { } places)
        {
            return false;
        }

        var structures = _locations.Value!.Select(location => location.Structure).ToHashSet();
        var shared = study
            ._locations.Value!.Zip(places)
            .Where(pair => structures.Contains(pair.First.Structure))
            .GroupBy(pair => pair.First.Structure, pair => pair.Second)
            .ToList();
        return shared.Count > 0 && shared.TrueForAll(structure => structure.Any(place => place >= 0));
    }

    private bool IsSpelledAs(SurfaceSpace other)
    {
        if (kind == SurfaceKind.Vertices)
        {
            return other.Layout == layout || other.Layout == "" || layout == "";
        }

        return other.Layout == layout || (other.Signature == signature && _locations.Value is null);
    }

    /// <summary>Where each of another file's locations lies in this one, or -1. Null if either does not list its own.</summary>
    private int[]? Find(SurfaceSpace other) =>
        _locations.Value is { } own && other._locations.Value is { } wanted ? Indices.Find(wanted, own) : null;

    private void Write(string path, Matrix values, IReadOnlyList<string>? names, double? trSeconds, double startSeconds)
    {
        int[] positions = Kept;
        if (kind != SurfaceKind.Vertices)
        {
            Cifti.Write(path, this, values, names, trSeconds, startSeconds);
            return;
        }

        Gifti.Write(
            path,
            layout,
            names,
            trSeconds,
            Enumerable
                .Range(0, values.Columns)
                .Select(column =>
                {
                    var whole = new float[total];
                    Scatter(values, column, positions, whole);
                    return whole;
                })
        );
    }
}
