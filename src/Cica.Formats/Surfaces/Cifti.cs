using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Xml.Linq;
using Cica.Numerics;

namespace Cica.Formats;

/// <summary>CIFTI-2: a NIfTI-2 matrix whose two axes an XML extension describes. The first axis runs fastest.</summary>
internal static class Cifti
{
    private const int ExtensionCode = 32;
    private const string IndexType = "IndicesMapToDataType";
    private const string AppliesTo = "AppliesToMatrixDimension";

    public static SurfaceImage Open(string path)
    {
        using var source = ByteSource.Open(path);
        var header = NiftiHeader.Read(source);
        byte[] xml = (header.IsCifti ? header.ReadExtension(source, ExtensionCode) : null)
            ?? throw new InputException($"{path}: this file has no CIFTI header. If it is a volume, name it .nii.");
        var root = Xml.Parse(path, xml);
        XElement? Axis(string axis) =>
            root.Descendants("MatrixIndicesMap").FirstOrDefault(map => map.Text(AppliesTo).Split(',').Contains(axis));
        if (
            root.Text("Version") is not ['2', ..]
            || header.Shape.Length != 6
            || Axis("0") is not { } frames
            || Axis("1") is not { } locations
        )
        {
            throw new InputException(
                $"{path}: this is not a CIFTI-2 matrix of two axes. Convert CIFTI-1 with 'wb_command -file-convert'."
            );
        }

        source.Require(
            header.DataOffset - source.Offset + ((double)header.Length(4) * header.Length(5) * header.Element.Size)
        );
        Limits.Count(path, header.Length(4), header.Length(5));
        var (columns, rows) = ((int)header.Length(4), (int)header.Length(5));
        string kind = frames.Text(IndexType);
        double scale = Math.Pow(10, frames.Number("SeriesExponent"));
        double step = frames.Number("SeriesStep") * scale;
        double start = frames.Number("SeriesStart") * scale;
        string? otherUnit = frames.Text("SeriesUnit") is "HERTZ" or "METER" or "RADIAN"
            ? frames.Text("SeriesUnit")
            : null;
        string[] names = [.. frames.Descendants("MapName").Select(name => name.Value)];
        return new(SpaceOf(path, locations, rows), columns, header.Element.FitsSingle, transposed =>
        {
            using var data = ByteSource.Open(path, hash: true);
            data.Skip(header.DataOffset);
            return (data.ReadMatrix(header.Element, rows, columns, transposed), [data.Finish()]);
        })
        {
            IsSeries = kind == "CIFTI_INDEX_TYPE_SERIES" && otherUnit is null,
            OtherUnit = otherUnit,
            StartSeconds = double.IsFinite(start) ? start : 0,
            TrSeconds = step > 0 && double.IsFinite(step) && frames.Text("SeriesUnit") == "SECOND" ? step : null,
            MapNames = names.Length == columns ? names : null,
            LabelNames = kind == "CIFTI_INDEX_TYPE_LABELS" ? frames.LabelNames() : null,
        };
    }

    /// <summary>Every vertex of the left cortex, and then of the right.</summary>
    public static SurfaceSpace Cortex(int left, int right)
    {
        static XElement Model(string side, int offset, int vertices) =>
            new(
                "BrainModel",
                new XAttribute("IndexOffset", offset),
                new XAttribute("IndexCount", vertices),
                new XAttribute("ModelType", "CIFTI_MODEL_TYPE_SURFACE"),
                new XAttribute("BrainStructure", $"CIFTI_STRUCTURE_CORTEX_{side}"),
                new XAttribute("SurfaceNumberOfVertices", vertices),
                new XElement("VertexIndices", string.Join(' ', Enumerable.Range(0, vertices)))
            );
        var map = new XElement(
            "MatrixIndicesMap",
            new XAttribute(IndexType, "CIFTI_INDEX_TYPE_BRAIN_MODELS"),
            Model("LEFT", 0, left),
            Model("RIGHT", left, right)
        );
        return SpaceOf("", map, left + right);
    }

    public static string[] ParcelNames(string layout) =>
        [.. XElement.Parse(layout).Elements("Parcel").Select(parcel => parcel.Text("Name"))];

    /// <summary>Writes named maps, or without names a series.</summary>
    public static void Write(
        string path,
        SurfaceSpace space,
        Matrix values,
        IReadOnlyList<string>? names,
        double? trSeconds,
        double startSeconds
    )
    {
        XAttribute[] Attributes(params (string Name, object Value)[] pairs) =>
            [.. pairs.Select(pair => new XAttribute(pair.Name, pair.Value))];
        var frames = names is null
            ? new XElement(
                "MatrixIndicesMap",
                Attributes(
                    (AppliesTo, 0),
                    (IndexType, "CIFTI_INDEX_TYPE_SERIES"),
                    ("NumberOfSeriesPoints", values.Columns),
                    ("SeriesExponent", 0),
                    ("SeriesStart", startSeconds),
                    ("SeriesStep", trSeconds ?? 1),
                    ("SeriesUnit", "SECOND")
                )
            )
            : new XElement(
                "MatrixIndicesMap",
                Attributes((AppliesTo, 0), (IndexType, "CIFTI_INDEX_TYPE_SCALARS")),
                names.Select(name => new XElement("NamedMap", new XElement("MapName", name)))
            );
        var root = new XElement(
            "CIFTI",
            Attributes(("Version", "2")),
            new XElement("Matrix", frames, XElement.Parse(space.Layout))
        );
        byte[] xml = Encoding.UTF8.GetBytes(root.ToString(SaveOptions.DisableFormatting));
        int extension = (xml.Length + 8 + 15) / 16 * 16;
        var (intent, intentName) = (space.Kind, names) switch
        {
            (SurfaceKind.Parcels, null) => (3004, "ConnParcelSries"),
            (SurfaceKind.Parcels, _) => (3008, "ConnParcelScalr"),
            (_, null) => (3002, "ConnDenseSeries"),
            _ => (3006, "ConnDenseScalar"),
        };
        long[] shape = [1, 1, 1, 1, values.Columns, space.Total];
        byte[] header = NiftiWriter.Header(NiftiLayout.Two, shape, NumberType.Float32, intent, extension);
        Encoding.ASCII.GetBytes(intentName, header.AsSpan(NiftiLayout.IntentNameOfTwo));

        using var file = OutputFile.Create(path);
        file.Write(header);
        file.Write([
            .. MemoryMarshal.AsBytes([extension, ExtensionCode]),
            .. xml,
            .. new byte[extension - 8 - xml.Length],
        ]);
        var row = new float[values.Columns];
        foreach (int variable in Indices.Find(Indices.All(space.Total), space.Kept))
        {
            Array.Clear(row);
            Precision.Convert<double, float>(variable < 0 ? [] : values.Row(variable), row);
            file.Write(MemoryMarshal.AsBytes(row.AsSpan()));
        }
    }

    private static SurfaceSpace SpaceOf(string path, XElement locations, int count)
    {
        bool parcels = locations.Text(IndexType) == "CIFTI_INDEX_TYPE_PARCELS";
        XElement[] parts = [.. locations.Elements(parcels ? "Parcel" : "BrainModel")];
        if ((parcels ? parts.Length : parts.Sum(model => model.Number("IndexCount"))) != count)
        {
            throw FileProblem.Damaged(path, $"its XML does not describe the {count:N0} locations of its data");
        }

        var meaning = parts.Select(part =>
            parcels ? part.Text("Name") : $"{part.Text("BrainStructure")} {string.Join(' ', part.Words())}"
        );
        locations.SetAttributeValue(AppliesTo, 1);
        return new SurfaceSpace(
            parcels ? SurfaceKind.Parcels : SurfaceKind.Grayordinates,
            count,
            locations.ToString(SaveOptions.DisableFormatting),
            Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', meaning))))
        );
    }
}
