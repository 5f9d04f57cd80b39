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

    public static SurfaceSpace ReadFields(BinaryReader reader) =>
        new(
            (SurfaceKind)reader.ReadByte(),
            reader.ReadInt32(),
            reader.ReadString(),
            reader.ReadString(),
            reader.ReadArray<int>()
        );

    /// <summary>Writes a series in this space's kind of file, with zeros at the locations that are not variables.</summary>
    public void WriteSeries(string path, Matrix values, double? trSeconds) => Write(path, values, null, trSeconds);

    public override VariableSpace Select(int[] positions) =>
        new SurfaceSpace(kind, total, layout, signature, Indices.Pick(Kept, positions));

    public override bool Supplies(VariableSpace wanted) =>
        wanted is SurfaceSpace other
        && (other.Kind, other.Total) == (kind, total)
        && (other.Signature == signature || other.Signature == "" || signature == "");

    public override int[] Locate(VariableSpace wanted) => ((SurfaceSpace)wanted).Kept;

    public override string ToString() =>
        kind == SurfaceKind.Vertices
            ? $"{total:N0} vertices{(layout == "" ? "" : $" of {layout}")}"
            : $"{Phrase.Count(total, Noun)} (layout {signature[..Math.Min(6, signature.Length)]})";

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
        Write(path, maps, mapNames, null);
        return path;
    }

    protected override MapSet Sample(string path)
    {
        var image =
            FileNames.Kind(path) is FileKind.Cifti or FileKind.Gifti || !File.Exists(path)
                ? SurfaceImage.Open(path)
                : null;
        return image?.Space.Supplies(this) == true
            ? new(
                MapSet.Rows(image.Read(false).Values.ToMatrix(), Kept),
                image.MapNames ?? MapSet.Numbered(image.Columns),
                image is { LabelNames: not null, Columns: 1 }
            )
            {
                LabelNames = image.LabelNames,
            }
            : throw new InputException(
                $"{path}: the file has {image?.Space.ToString() ?? "no surface data"}, but the study has {this}. Give one on the same locations."
            );
    }

    private void Write(string path, Matrix values, IReadOnlyList<string>? names, double? trSeconds)
    {
        int[] positions = Kept;
        if (kind != SurfaceKind.Vertices)
        {
            Cifti.Write(path, this, values, names, trSeconds);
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
