using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Xml.Linq;
using Cica.Numerics;

namespace Cica.Formats;

/// <summary>GIFTI surface data: an array for each time point, or one array with a row for each vertex.</summary>
internal static class Gifti
{
    private const string Structure = "AnatomicalStructurePrimary";

    public static SurfaceImage Open(string path)
    {
        var (root, _) = Load(path);
        XElement[] arrays = [.. root.Elements("DataArray")];
        if (
            arrays.Length == 0
            || arrays.Any(array => array.Text("Intent") is "NIFTI_INTENT_POINTSET" or "NIFTI_INTENT_TRIANGLE")
        )
        {
            throw FileProblem.NotSeries(
                path,
                "the file holds a surface's geometry, or nothing. Give the data on it, such as a .func.gii."
            );
        }

        if (Array.Exists(arrays, array => array.Text("Intent") == "NIFTI_INTENT_NODE_INDEX"))
        {
            throw new InputException(
                $"{path}: the file is sparse: an array of intent NODE_INDEX lists the vertices that have values. "
                    + "Write every vertex, as with AFNI's 'ConvertDset -pad_to_node'."
            );
        }

        int vertices = Shape(path, arrays[0])[0],
            columns = Limits.Count(path, arrays.Sum(array => (long)Shape(path, array)[1]));
        if (Array.Exists(arrays, array => Shape(path, array)[0] != vertices))
        {
            throw FileProblem.Damaged(path, "its arrays differ in their numbers of vertices");
        }

        Limits.Count(path, vertices, columns);
        bool single = Array.TrueForAll(arrays, array => TypeOf(path, array).FitsSingle),
            labels = arrays[0].Text("Intent") == "NIFTI_INTENT_LABEL";
        string structure = Meta(root, Structure) ?? "";
        string[] names = [.. arrays.Select(array => Meta(array, "Name")).OfType<string>()];

        // The text is parsed again when it is wanted, so that a study's files are not all held at once.
        return new(
            new SurfaceSpace(SurfaceKind.Vertices, vertices, structure, structure),
            columns,
            single,
            transposed =>
            {
                var (again, input) = Load(path);
                NumericArray[] parts = [.. again.Elements("DataArray").Select(array => Decode(path, array))];
                double[] values = [.. parts.SelectMany(part => part.ToMatrix().Transpose().Values)];
                var frames =
                    values.Length != vertices * columns ? throw FileProblem.Changed(path)
                    : single ? new Samples(columns, vertices, Array.ConvertAll(values, value => (float)value))
                    : new Samples(columns, vertices, values);
                return (transposed ? frames : frames.Transpose(), [input]);
            }
        )
        {
            IsSeries = columns > 1 && !labels,
            TrSeconds =
                double.TryParse(Meta(root, "TimeStep"), CultureInfo.InvariantCulture, out double step)
                && step is > 0 and < 1e9
                    ? step
                    : null,
            MapNames = names.Length == columns ? names : null,
            LabelNames = labels ? root.LabelNames() : null,
        };
    }

    /// <summary>Writes named maps, or without names a series.</summary>
    public static void Write(
        string path,
        string structure,
        IReadOnlyList<string>? names,
        double? trSeconds,
        IEnumerable<float[]> frames
    )
    {
        static XElement MetaData(params (string Name, object? Value)[] entries) =>
            new(
                "MetaData",
                entries
                    .Where(entry => entry.Value is not (null or ""))
                    .Select(entry => new XElement(
                        "MD",
                        new XElement("Name", entry.Name),
                        new XElement("Value", entry.Value)
                    ))
            );

        XElement[] arrays =
        [
            .. frames.Select(
                (frame, index) =>
                    new XElement(
                        "DataArray",
                        new XAttribute("Intent", names is null ? "NIFTI_INTENT_TIME_SERIES" : "NIFTI_INTENT_NONE"),
                        new XAttribute("DataType", "NIFTI_TYPE_FLOAT32"),
                        new XAttribute("ArrayIndexingOrder", "RowMajorOrder"),
                        new XAttribute("Dimensionality", 1),
                        new XAttribute("Dim0", frame.Length),
                        new XAttribute("Encoding", "Base64Binary"),
                        new XAttribute("Endian", "LittleEndian"),
                        MetaData(("Name", names?[index])),
                        new XElement("Data", Convert.ToBase64String(MemoryMarshal.AsBytes(frame.AsSpan())))
                    )
            ),
        ];
        using var file = OutputFile.Create(path);
        new XElement(
            "GIFTI",
            new XAttribute("Version", "1.0"),
            new XAttribute("NumberOfDataArrays", arrays.Length),
            MetaData((Structure, structure), ("TimeStep", trSeconds)),
            arrays
        ).Save(file);
    }

    private static (XElement Root, InputFile Input) Load(string path)
    {
        using var source = ByteSource.Open(path, hash: true);
        return (Xml.Parse(path, source.ReadToEnd()), source.Finish());
    }

    private static string? Meta(XElement owner, string name) =>
        owner.Descendants("MD").FirstOrDefault(entry => entry.Element("Name")?.Value == name)?.Element("Value")?.Value;

    private static int[] Shape(string path, XElement array) =>
        (
            array.Number("Dimensionality"),
            array.Number("Dim0"),
            array.Number("Dimensionality") == 2 ? array.Number("Dim1") : 1
        )
            is (1 or 2, >= 1 and <= Limits.Values and var rows, >= 1 and <= Limits.Values and var columns)
            ? [(int)rows, (int)columns]
            : throw FileProblem.Damaged(path, "an array has an impossible shape");

    private static ElementType TypeOf(string path, XElement array) =>
        Enum.GetValues<NumberType>()
            .Where(type => array.Text("DataType").Equals($"NIFTI_TYPE_{type}", StringComparison.OrdinalIgnoreCase))
            .ToArray()
            is [var type]
            ? new(type, array.Text("Endian") == "BigEndian")
            : throw FileProblem.Damaged(path, $"an array has the unknown type {Phrase.Quote(array.Text("DataType"))}");

    private static NumericArray Decode(string path, XElement array)
    {
        int[] shape = Shape(path, array);
        bool columnMajor = array.Text("ArrayIndexingOrder") == "ColumnMajorOrder";
        var data = array.Element("Data") ?? new XElement("Data");
        try
        {
            if (array.Text("Encoding") == "ASCII")
            {
                double[] values = Array.ConvertAll(data.Words(), word =>
                    NumberText.IsMissing(word) ? double.NaN : double.Parse(word, CultureInfo.InvariantCulture)
                );
                return values.Length == (long)shape[0] * shape[1]
                    ? new("", shape, values, columnMajor)
                    : throw FileProblem.CutShort(path);
            }

            var bytes = new MemoryStream(Convert.FromBase64String(data.Value));
            using var source = array.Text("Encoding") switch
            {
                "Base64Binary" => new ByteSource(path, bytes, bytes.Length),
                "GZipBase64Binary" => new ByteSource(
                    path,
                    new ZLibStream(bytes, CompressionMode.Decompress),
                    bytes.Length * ByteSource.DeflateRatio
                ),
                var other => throw new InputException(
                    $"{path}: the encoding {Phrase.Quote(other)} is not read. Save the data inside the file, as GZipBase64Binary."
                ),
            };
            return NumericArray.Read(source, "", TypeOf(path, array), [shape[0], shape[1]], columnMajor);
        }
        catch (FormatException exception)
        {
            throw FileProblem.Damaged(path, "an array's data are not in its stated encoding", exception);
        }
    }
}
