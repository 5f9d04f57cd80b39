using System.Text.Json.Nodes;

namespace Cica.Formats;

/// <summary>What <c>cica info</c> says of a file. Every value is read, so a damaged file shows.</summary>
internal static class FileFacts
{
    public const string Warnings = "warnings";

    private const int MostUnread = 20;

    public static JsonObject Of(string path)
    {
        var facts = new JsonObject
        {
            ["path"] = path,
            ["format"] = null,
            ["shape"] = null,
            ["affine"] = null,
            ["tr_seconds"] = null,
            ["sum_finite"] = null,
        };
        switch (FileNames.Kind(path))
        {
            case FileKind.Volume:
                AddVolume(facts, path);
                break;
            case FileKind.Cifti or FileKind.Gifti:
                AddSurface(facts, path);
                break;
            case FileKind.Recording:
                RecordingFacts.Add(facts, path);
                break;
            default:
                AddArrays(facts, path);
                break;
        }

        return facts;
    }

    private static void AddVolume(JsonObject facts, string path)
    {
        using var image = VolumeImage.Open(path);
        var (header, sums) = (image.Header, new Sums());
        for (int volume = 0; volume < image.Volumes; volume++)
        {
            sums.Add(image.ReadNext<double>());
        }

        image.Finish();
        sums.WriteTo(facts, header.Shape);
        facts["format"] = header.Format;
        facts["affine"] = new JsonArray([
            .. Enumerable.Range(0, 4).Select(row => List(image.Grid.Affine.Row(row).ToArray())),
        ]);
        AddTr(facts, image.Step);
        facts["affine_source"] = image.AffineSource;
        facts["voxel_sizes"] = List(image.Grid.VoxelSizes);
        facts["orientation"] =
            !image.Grid.HasOrientation ? "unknown"
            : Grid.Determinant(image.Grid.Affine) < 0 ? "radiological"
            : "neurological";
        facts["datatype"] = header.Element.Type.ToString().ToLowerInvariant();
        facts["byte_order"] = header.Element.BigEndian ? "big" : "little";
        facts["slope"] = header.Element.Slope;
        facts["intercept"] = header.Element.Intercept;
        Add(facts, Warnings, image.Warnings);
        if (image.Step is not null && !header.HasTimeUnit)
        {
            Add(
                facts,
                Warnings,
                ["The header gives no unit of time, so tr_seconds may be no TR, and analyses count in volumes"]
            );
        }
    }

    private static void AddSurface(JsonObject facts, string path)
    {
        var image = SurfaceImage.Open(path);
        var values = image.Read(false).Values;
        var (sums, row) = (new Sums(), new double[image.Columns]);
        for (int location = 0; location < values.Times; location++)
        {
            values.Read(location, 0, row);
            sums.Add(row);
        }

        bool gifti = image.Space.Kind == SurfaceKind.Vertices;
        sums.WriteTo(facts, gifti ? [values.Times, image.Columns] : [image.Columns, values.Times]);
        facts["format"] = gifti ? "gifti" : "cifti2";
        AddTr(facts, image.TrSeconds);
        facts["locations"] = image.Space.ToString();
    }

    private static void AddArrays(JsonObject facts, string path)
    {
        using var source = ByteSource.Open(path);
        var content = ArrayFile.Read(source);
        source.Finish();
        string format = content.Format;
        var arrays = content.Arrays;
        if (format == "text" && arrays is [{ LongAxes.Length: 2 } table])
        {
            arrays = [Margins.Remove(path, table, 0, 1)];
        }

        Add(facts, "notes", arrays.Select(array => array.LeftOutNote));
        Add(facts, Warnings, arrays.Select(array => array.LostWarning));
        Add(facts, "not_read", content.Unread.Take(MostUnread).Select(element => $"{element.Name} is {element.What}"));
        facts["format"] = format;
        if (arrays is [var only])
        {
            Describe(facts, only);
        }

        if (format == "text")
        {
            facts["column_names"] = arrays[0].NamesAlong(1) is { } names
                ? new JsonArray([.. names.Select(name => (JsonNode)name)])
                : null;
            facts["has_row_names"] = arrays[0].NamesAlong(0) is not null;
        }
        else if (format != "npy")
        {
            facts["arrays"] = new JsonArray([
                .. arrays.Select(array => Describe(new JsonObject { ["name"] = array.Name }, array)),
            ]);
        }
    }

    private static void AddTr(JsonObject facts, double? stated)
    {
        facts["tr_seconds"] = stated;
        Add(
            facts,
            Warnings,
            Timing.IsMilliseconds(stated)
                ? [$"No TR is so long, so analyses take it as {Timing.Seconds(stated):G6} s"]
                : []
        );
    }

    /// <summary>Adds to a list of remarks, which is there only if it has any.</summary>
    private static void Add(JsonObject facts, string list, IEnumerable<string?> remarks)
    {
        foreach (string remark in remarks.OfType<string>().Distinct())
        {
            facts[list] ??= new JsonArray();
            facts[list]!.AsArray().Add((JsonNode)remark);
        }
    }

    private static JsonObject Describe(JsonObject facts, NumericArray array)
    {
        var sums = new Sums();
        sums.Add(array.Values as double[] ?? Array.ConvertAll((float[])array.Values, value => (double)value));
        sums.WriteTo(facts, Array.ConvertAll(array.Shape, length => (long)length));
        return facts;
    }

    private static JsonArray List(IEnumerable<double> numbers) => new([.. numbers.Select(Number)]);

    private static JsonNode? Number(double value) => double.IsFinite(value) ? value + 0.0 : null;

    private sealed class Sums
    {
        private double _sum;
        private double _magnitude;
        private long _others;

        public void Add(double[] values)
        {
            foreach (double value in values)
            {
                (_sum, _magnitude, _others) = double.IsFinite(value)
                    ? (_sum + value, _magnitude + Math.Abs(value), _others)
                    : (_sum, _magnitude, _others + 1);
            }
        }

        public void WriteTo(JsonObject facts, long[] shape)
        {
            facts["shape"] = new JsonArray([.. shape.Select(length => (JsonNode)length)]);
            facts["sum_finite"] = Number(_sum);
            facts["sum_abs_finite"] = Number(_magnitude);
            facts["non_finite"] = _others;
        }
    }
}
