using System.CommandLine;
using System.Text.Json.Nodes;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Ica;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class InfoCommand : CicaCommand
{
    private const string Spectrum = "spectral_summary";

    private readonly Argument<string> _file = new("FILE") { Description = "An image, a matrix file or a table." };
    private readonly Option<double[]> _voxel = Point(
        "--voxel",
        "I,J,K",
        "Give the millimetres of this voxel, whose indices count from 0."
    );
    private readonly Option<double[]> _millimetres = Point("--mm", "X,Y,Z", "Give the voxel indices of this point.");
    private readonly Option<bool> _spectrum = new("--spectrum")
    {
        Description = "Give, for each frequency, quantiles over the voxels of amplitude over median amplitude.",
    };
    private readonly Option<string> _mask = new("--mask")
    {
        Description = "The voxels for --spectrum. [default: auto, as in 'cica ica']",
        HelpName = "FILE|auto|none",
    };

    public InfoCommand()
        : base(
            "info",
            "Say what a file holds: its format, shape, geometry and sums.",
            "cica info sub-01_bold.nii.gz --voxel 30,40,20 --spectrum"
        )
    {
        Add(_file);
        AddAll(_voxel, _millimetres, _spectrum, _mask);
    }

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        string path = parse.GetRequiredValue(_file);
        var facts = FileFacts.Of(path);
        if (parse.Given(_voxel) is [var i, var j, var k])
        {
            facts["mm"] = Triple(GridOf(path).ToMillimetres(i, j, k));
        }

        if (parse.Given(_millimetres) is [var x, var y, var z])
        {
            facts["voxel"] = Triple(GridOf(path).ToVoxel(x, y, z));
        }

        if (parse.GetValue(_spectrum))
        {
            facts[Spectrum] = Summarize(
                path,
                new() { Mask = parse.GetValue(_mask), Screening = VariableScreening.EachScan },
                terminal,
                cancellation
            );
        }

        foreach (var warning in facts[FileFacts.Warnings]?.AsArray() ?? [])
        {
            terminal.Warn($"{warning}: {path}.");
        }

        terminal.Print(facts, writer => Write(facts, writer));
        return Task.CompletedTask;
    }

    private static Option<double[]> Point(string name, string shape, string description) =>
        Parsed.Option(
            name,
            shape,
            description,
            text =>
                text.Split(',') is [_, _, _] parts
                    ? Array.ConvertAll(parts, part => Parsed.Number(name, part))
                    : throw new InputException($"{name}: '{text}' is not three numbers. Write it like 30,40,20.")
        );

    private static JsonArray Triple((double A, double B, double C) point) =>
        [point.A + 0.0, point.B + 0.0, point.C + 0.0];

    private static Grid GridOf(string path)
    {
        using var image =
            FileNames.Kind(path) == FileKind.Volume
                ? VolumeImage.Open(path)
                : throw new InputException(
                    $"{path}: this file has no voxels, so --voxel and --mm do not apply. Give a NIfTI image."
                );
        return image.Grid;
    }

    private static JsonObject Summarize(
        string path,
        StudyOptions options,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var study = terminal.Load([path], options, cancellation);
        var samples = study.Samples is [var only]
            ? only
            : throw new InputException($"{path}: the file holds several subjects. Give --spectrum one scan.");
        var mask = ScanMask.Of(samples, study.Description.Space is VolumeSpace && options.IsMaskAutomatic);
        var quantiles = SpectralSummary.Of(samples, mask.Variables);
        double? tr = study.Description.Subjects[0].TrSeconds;
        return RecordJson.Fields(
            new
            {
                Voxels = mask.Variables.Length,
                SpectralSummary.Levels,
                Hertz = tr is null
                    ? null
                    : Enumerable.Range(0, quantiles.Columns).Select(bin => bin / (samples.Times * tr.Value)),
                Quantiles = quantiles,
            }
        );
    }

    private static void Write(JsonObject facts, TextWriter writer)
    {
        foreach (var (name, value) in facts.Where(fact => fact.Value is not null && fact.Key is not (Spectrum or FileFacts.Warnings)))
        {
            var lines =
                value is JsonArray { Count: > 0 } rows && rows[0] is not JsonValue
                    ? rows.Select(row => Show(name, row))
                    : [Show(name, value)];
            writer.WriteLine(
                $"{name.Replace('_', ' '),-16}{string.Join($"\n{"",-16}", lines.Select(TextColumns.Printable))}"
            );
        }

        if (facts[Spectrum] is { } summary && summary["quantiles"] is JsonArray quantiles)
        {
            writer.WriteLine($"\nAmplitude over each voxel's median, by quantile of {summary["voxels"]} voxels:");
            TextColumns.Write(
                writer,
                ["bin", "Hz", .. SpectralSummary.Levels.Select(level => $"{level:0.00}")],
                quantiles[0]!
                    .AsArray()
                    .Select(
                        (_, bin) =>
                            (string[])
                                [
                                    $"{bin}",
                                    $"{(double?)summary["hertz"]?[bin]:0.0000}",
                                    .. quantiles.Select(row => $"{(double?)row![bin]:0.00}"),
                                ]
                    )
            );
        }
    }

    private static string Show(string name, JsonNode? value) =>
        value switch
        {
            JsonObject array => $"{array["name"]}: {Show("shape", array["shape"])}",
            JsonArray items => string.Join(name == "shape" ? " x " : "  ", items.Select(item => Show(name, item))),
            JsonValue number when number.TryGetValue(out double real) => $"{real:G7}",
            _ => $"{value}",
        };
}
