using System.Globalization;
using System.Text;

namespace Cica.Formats.Tests;

/// <summary>A made-up EDF+ or BDF+ file of three records of half a second, with any part of it changed.</summary>
internal sealed record EdfFile
{
    public bool IsBdf { get; init; }

    public string[] Labels { get; init; } = ["EEG Fp1", "EEG Cz", "ECG"];

    public int[] Samples { get; init; } = [4, 4, 4];

    public string Unit { get; init; } = "uV";

    public string Kind { get; init; } = "EDF+C";

    public string Records { get; init; } = "3";

    public double[] Onsets { get; init; } = [0, 0.5, 1];

    private int Largest => IsBdf ? 8_388_607 : 32_767;

    /// <summary>The value that a reader must find. The physical range is -200 to 300.</summary>
    public double Physical(int channel, int time) =>
        -200 + (500.0 * (Digital(channel, time) + Largest + 1) / ((2.0 * Largest) + 1));

    public string WriteTo(string path)
    {
        const int AnnotationSamples = 8;
        int width = IsBdf ? 3 : 2;
        string[] labels = [.. Labels, IsBdf ? "BDF Annotations" : "EDF Annotations"];
        string Each(int size, string text) => string.Concat(labels.Select(_ => text.PadRight(size)));
        string header =
            (IsBdf ? "\u00ffBIOSEMI" : "0").PadRight(184)
            + $"{256 * (labels.Length + 1),-8}{Kind,-44}{Records,-8}0.5     {labels.Length,-4}"
            + string.Concat(labels.Select(label => label.PadRight(16)))
            + (Each(80, "") + Each(8, Unit) + Each(8, "-200") + Each(8, "300"))
            + (Each(8, $"{-Largest - 1}") + Each(8, $"{Largest}") + Each(80, ""))
            + string.Concat(Samples.Append(AnnotationSamples).Select(count => $"{count,-8}"))
            + Each(32, "");
        var bytes = new List<byte>(Encoding.Latin1.GetBytes(header));
        foreach (var (record, onset) in Onsets.Index())
        {
            foreach (var (channel, count) in Samples.Index())
            {
                var values = Enumerable.Range(record * count, count).Select(time => Digital(channel, time));
                bytes.AddRange(values.SelectMany(value => BitConverter.GetBytes(value)[..width]));
            }

            string annotation = $"+{onset.ToString(CultureInfo.InvariantCulture)}\u0014\u0014";
            bytes.AddRange(Encoding.ASCII.GetBytes(annotation.PadRight(AnnotationSamples * width, '\0')));
        }

        File.WriteAllBytes(path, [.. bytes]);
        return path;
    }

    private int Digital(int channel, int time) => (int)(Largest * Math.Sin((time + 1.0) * (channel + 1)));
}
