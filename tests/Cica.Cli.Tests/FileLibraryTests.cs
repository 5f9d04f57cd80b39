using Cica.Formats;
using Cica.Methods.States;
using Cica.Methods.Tensor;
using Cica.Reports;

namespace Cica.Cli.Tests;

/// <summary>The library's calls for single files and simulated studies, beside the commands that use them.</summary>
public sealed class FileLibraryTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_simulation_and_its_extract_are_the_tool_s()
    {
        var simulation = new StatesSimulation
        {
            Participants = 2,
            Times = 30,
            Seed = 7,
        };
        SimulatedStudy.WriteStates(simulation, new(_folder["library"]), Cancellation);
        Tool.Run("simulate", "states", "--participants", "2", "--times", "30", "--seed", "7", "--out", _folder["tool"])
            .Succeeded();
        var study = Study.Load([_folder["tool/subjects"]], new() { Detrend = true }, cancellation: Cancellation);
        SeriesExtraction.Write(study, new(_folder["library/series"]), Cancellation);
        Tool.Run("extract", _folder["tool/subjects"], "--detrend", "--out", _folder["tool/series"]).Succeeded();

        Assert.Equal(15, Contents("tool").Length);
        Assert.Equal(Contents("tool"), Contents("library"));
    }

    [Fact]
    public void Simulated_scans_are_read_with_their_TR_and_no_warning()
    {
        SimulatedStudy.WriteTensor(new(TensorExperiment.A, Subjects: 2), new(_folder["study"]), Cancellation);

        var study = Study.Load([_folder["study/subjects"]], cancellation: Cancellation);
        var summary = FileInspection.Read(_folder["study/subjects/sub-01.nii"], new() { Voxel = (1, 2, 0) });

        Assert.Empty(study.Warnings);
        Assert.Empty(summary.Warnings);
        Assert.Equal([46, 56, 1, study.Subjects[0].Times], summary.Shape);
        Assert.Equal(1, summary.TrSeconds);
        Assert.Equal((1, 2, 0), summary.Millimetres);
    }

    [Fact]
    public void A_file_s_facts_are_printed_a_line_each()
    {
        string table = _folder.Write("a.csv", "left,right\n1,2\n3,4\n5,6\n");

        string printed = Tool.Run("info", table).Succeeded().Output.ReplaceLineEndings("\n");

        Assert.Contains("format          text\nshape           3 x 2\nsum finite      21\n", printed);
        Assert.Contains("column names    left  right\n", printed);
    }

    [Fact]
    public void A_conversion_never_replaces_a_file_that_its_glob_matches()
    {
        string table = _folder.Write("a.csv", "1,2\n3,4\n");

        var refusal = Assert.Throws<InputException>(() =>
            FileConversion.Write([_folder["*.csv"]], new(table, force: true), cancellation: Cancellation)
        );

        Assert.Contains("would delete the input", refusal.Message);
        Assert.Equal("1,2\n3,4\n", File.ReadAllText(table));
    }

    [Fact]
    public void A_bad_kernel_is_named_by_its_property_or_its_flag()
    {
        var refusal = Assert.Throws<InputException>(() =>
            ImageSmoothing.Write("scan.nii", new(_folder["o.nii"]), new() { Fwhm = [6, 6] }, cancellation: Cancellation)
        );

        Assert.StartsWith("Fwhm: '6,6' is not one width or three", refusal.Message);
        Tool.Run("smooth", "scan.nii", "--fwhm", "6,6", "--out", _folder["o.nii"]).Refused("--fwhm: '6,6'");
    }

    private string[] Contents(string folder) =>
        [
            .. from file in Directory.GetFiles(_folder[folder], "*", SearchOption.AllDirectories).Order()
            select $"{Path.GetRelativePath(_folder[folder], file)}\n{File.ReadAllText(file)}",
        ];
}
