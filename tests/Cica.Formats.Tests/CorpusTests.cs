using System.Text.Json;
using Cica.Numerics;

namespace Cica.Formats.Tests;

/// <summary>Every file of the shared corpus, against what nibabel, NumPy, SciPy, pandas and R read from it.</summary>
public class CorpusTests
{
    private static IEnumerable<JsonProperty> Entries => SharedFiles.Json("formats/expected.json").EnumerateObject();

    [Fact]
    public void Every_entry_reads_right_or_is_refused_clearly() => Assert.All(Entries, entry =>
        {
            string path = SharedFiles.Path($"formats/{entry.Name}");
            var expected = entry.Value;
            if (expected.TryGetProperty("readable", out _))
            {
                if (entry.Name.EndsWith("v73.mat", StringComparison.Ordinal))
                {
                    Assert.NotEmpty(ArrayFile.Read(path));
                    return;
                }

                Assert.Contains(path, Assert.Throws<InputException>(() => FileFacts.Of(path)).CommandLineMessage);
                return;
            }

            var actual = JsonSerializer.SerializeToElement(FileFacts.Of(path));
            Assert.Equal(expected.GetProperty("format").GetString(), actual.GetProperty("format").GetString());
            if (expected.TryGetProperty("arrays", out var arrays))
            {
                Assert.Equal(
                    arrays.EnumerateArray().Select(array => array.GetProperty("name").GetString()),
                    ArrayFile.Read(path).Select(array => array.Name)
                );
                Assert.All(arrays.EnumerateArray().Index(), array =>
                    Compare(array.Item, actual.GetProperty("arrays")[array.Index], index =>
                        ArrayFile.Read(path)[array.Index][index]
                    )
                );
                return;
            }

            Compare(expected, actual, index => Probe(path, index));
            Close.Absolute(
                Numbers(expected.GetProperty("tr_seconds")),
                Numbers(actual.GetProperty("tr_seconds")),
                1e-6
            );
            if (expected.TryGetProperty("affine_source", out var source) && source.GetString() != "fallback")
            {
                Close.Absolute(Numbers(expected.GetProperty("affine")), Numbers(actual.GetProperty("affine")), 1e-4);
            }
        });

    [Fact]
    public void Truncated_and_mutated_files_end_in_a_value_or_a_clear_error()
    {
        using var folder = new TempFolder();
        var small = Entries
            .Select(entry => SharedFiles.Path($"formats/{entry.Name}"))
            .Where(path => new FileInfo(path).Length < 20_000 && !path.EndsWith("v73.mat", StringComparison.Ordinal));
        Assert.All(small, original =>
        {
            var random = new RandomStream(1, Path.GetFileName(original));
            string path = folder[Path.GetFileName(original)];
            for (int round = 0; round < 40; round++)
            {
                byte[] bytes = File.ReadAllBytes(original);
                for (int changes = round % 4; changes > 0; changes--)
                {
                    bytes[random.Next(round % 8 < 4 ? Math.Min(bytes.Length, 360) : bytes.Length)] = (byte)(
                        random.Next(3) == 0 ? 0x7f : random.Next(256)
                    );
                }

                File.WriteAllBytes(path, round % 4 == 0 ? bytes[..random.Next(bytes.Length)] : bytes);
                long before = GC.GetAllocatedBytesForCurrentThread();
                var problem = Record.Exception(() => FileFacts.Of(path));
                Assert.True(problem is null or InputException, $"Round {round}: {problem}");
                Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 500_000_000);
            }
        });
    }

    private static void Compare(JsonElement expected, JsonElement actual, Func<int[], double> probe)
    {
        Assert.Equal(Numbers(expected.GetProperty("shape")), Numbers(actual.GetProperty("shape")));
        Assert.Equal(expected.GetProperty("non_finite").GetInt64(), actual.GetProperty("non_finite").GetInt64());
        Close.Absolute(
            Numbers(expected.GetProperty("sum_finite")),
            Numbers(actual.GetProperty("sum_finite")),
            1e-6 * expected.GetProperty("sum_abs_finite").GetDouble()
        );
        Assert.All(expected.GetProperty("probes").EnumerateArray(), place =>
        {
            double value = probe([.. Numbers(place.GetProperty("index")).Select(at => (int)at)]);
            double[] wanted = Numbers(place.GetProperty("value"));
            Close.Absolute(wanted, double.IsFinite(value) ? [value] : [], 1e-6 * Math.Abs(wanted.Sum()));
        });
    }

    private static double Probe(string path, int[] index)
    {
        switch (FileNames.Kind(path))
        {
            case FileKind.Volume:
                using (var image = VolumeImage.Open(path))
                {
                    double[][] volumes =
                    [
                        .. Enumerable.Range(0, index.Skip(3).Sum() + 1).Select(_ => image.ReadNext<double>()),
                    ];
                    return volumes[^1][image.Grid.Index(index[0], index[1], index[2])];
                }

            case FileKind.Cifti
            or FileKind.Gifti:
                return SurfaceImage.Open(path).Read(FileNames.Kind(path) == FileKind.Cifti).Values.ToMatrix()[
                    index[0],
                    index[1]
                ];
            default:
                return ArrayFile.Read(path)[0][index];
        }
    }

    private static double[] Numbers(JsonElement json) =>
        json.ValueKind switch
        {
            JsonValueKind.Array => [.. json.EnumerateArray().SelectMany(Numbers)],
            JsonValueKind.Number => [json.GetDouble()],
            _ => [],
        };
}
