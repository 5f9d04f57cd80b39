using System.Text;
using Cica.Numerics;
using static Cica.Formats.Tests.Loading;

namespace Cica.Formats.Tests;

/// <summary>Where voxels and vertices lie, and what a header does not say.</summary>
public sealed class GeometryTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void SPM_s_mat_file_places_an_ANALYZE_image()
    {
        using var image = VolumeImage.Open(Case("analyze_mat_sidecar/a.img"));

        Assert.Equal([2, 0, 0, -10, 0, 2, 0, -12, 0, 0, 3, -6], image.Grid.Affine.Values[..12]);
        Assert.True(image.Grid.HasOrientation);
    }

    [Fact]
    public void Metres_become_millimetres() =>
        Assert.Equal("[2,2,3]", FileFacts.Of(Case("nifti_units_metre/a.nii"))["voxel_sizes"].ToJsonString());

    [Fact]
    public void A_half_turn_in_the_qform_is_the_grid_of_its_sform() =>
        Assert.Equal(
            12288,
            Load(
                Case("nifti_qform_half_turn/a.nii.gz"),
                new() { Mask = Case("nifti_qform_half_turn/mask.nii.gz") }
            ).Variables
        );

    [Fact]
    public void An_unknown_orientation_stays_unknown_in_what_is_written()
    {
        var study = Load(Case("nifti_unknown_orientation_written_as_known/a.nii"));
        string maps = study.Description.Space.WriteMaps(_folder["maps"], new Matrix(study.Variables, 1), ["map"]);

        using var written = VolumeImage.Open(maps);

        Assert.Contains("left and right are unknown", study.Warnings());
        Assert.Equal((0, 0), (written.Grid.QformCode, written.Grid.SformCode));
        Assert.True(written.Grid.Matches(((VolumeSpace)study.Description.Space).Grid));
        Assert.Equal("unknown", (string)FileFacts.Of(maps)["orientation"]);
    }

    [Fact]
    public void A_qform_that_is_shifted_from_the_sform_gets_a_warning() =>
        Assert.Contains(
            "different places",
            Load(Scan(header => NiftiLayout.One.Quaternion.Write(header, 0, 0, 0, 12))).Warnings()
        );

    [Fact]
    public void A_step_without_a_unit_is_no_TR_and_survives_conversion()
    {
        Conversion.Run([Scan(header => NiftiLayout.One.Units.Write(header, 2))], _folder["o.nii"], null, null);

        var subject = Load(_folder["o.nii"]).Description.Subjects[0];

        Assert.Equal((null, 2.5), (subject.TrSeconds, subject.UnitlessStep));
    }

    [Fact]
    public void Two_hemispheres_are_one_subject()
    {
        var values = new RandomStream(1, "cortex").Normal(10, 9);
        void Half(string name, string structure, Range vertices) =>
            Gifti.Write(
                _folder[name],
                structure,
                null,
                2,
                Indices
                    .All(values.Rows)
                    .Select(t => Array.ConvertAll(values.Row(t)[vertices].ToArray(), value => (float)value))
            );
        Half("sub-01_hemi-L_bold.func.gii", "CortexLeft", ..5);
        Half("sub-01_hemi-R_bold.func.gii", "", 5..);

        var study = Load(_folder.Root);
        string maps = study.Description.Space.WriteMaps(_folder["out"], values.Transpose(), MapSet.Numbered(10));

        Assert.Equal(("sub-01", 2), (Assert.Single(study.Ids), study.Description.Subjects[0].Files.Count));
        Close.Absolute(values, study.Samples[0].ToMatrix(), 1e-6);
        Close.Absolute(values.Transpose(), study.Description.Space.ReadMaps(maps, out _), 1e-6);

        Half("sub-02_hemi-L_bold.func.gii", "CortexLeft", ..5);
        Assert.Matches("sub-02.*no partner", Refusal(_folder.Root));
    }

    [Fact]
    public void The_same_voxel_indices_under_another_affine_are_other_places() =>
        Assert.Contains("the last voxel at", Refusal(Case("cifti_volume_affine_ignored")));

    [Fact]
    public void A_cortical_atlas_gives_its_regions() =>
        Assert.Equal(
            2,
            Load(
                Case("cifti_cortical_atlas/a.dtseries.nii"),
                new() { Atlas = Case("cifti_cortical_atlas/atlas.dlabel.nii") }
            ).Variables
        );

    [Fact]
    public void A_converted_CIFTI_series_keeps_its_start_and_names_its_intent()
    {
        Conversion.Run([Case("cifti_series_start_lost/a.dtseries.nii")], _folder["o.dtseries.nii"], null, null);

        Assert.Equal(7.2, SurfaceImage.Open(_folder["o.dtseries.nii"]).StartSeconds);
        Assert.Equal(
            "ConnDenseSeries\0",
            Encoding.ASCII.GetString(File.ReadAllBytes(_folder["o.dtseries.nii"]), 508, 16)
        );
    }

    [Fact]
    public void Converted_parcels_keep_their_names()
    {
        Conversion.Run([Case("cifti_parcel_names_lost/a.ptseries.nii")], _folder["o.tsv"], null, null);

        Assert.Equal(["A", "B", "C", "D"], NumericTable.Read(_folder["o.tsv"]).RowNames);
    }

    [Theory]
    [InlineData("cifti_hertz_written_as_seconds/a.dtseries.nii", "o.dtseries.nii", "HERTZ")]
    [InlineData("cifti_written_under_wrong_extension/a.dtseries.nii", "o.ptseries.nii", ".dtseries.nii")]
    [InlineData("gifti_node_index/a.func.gii", "o.npy", "NODE_INDEX")]
    [InlineData("mat_sparse_message/a.mat", "o.npy", "sparse")]
    public void A_conversion_that_would_mislead_is_refused(string input, string output, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<InputException>(() => Conversion.Run([Case(input)], _folder[output], null, null))
                .CommandLineMessage
        );

    /// <summary>A scan with a TR of 2.5 s, whose header is then changed.</summary>
    private string Scan(Action<byte[]> change)
    {
        var grid = new Grid(4, 3, 2, Matrix.Identity(4));
        NiftiWriter.WriteSeries(_folder["a.nii"], grid, new RandomStream(1, "scan").Normal(grid.Count, 8), 2.5);
        byte[] bytes = File.ReadAllBytes(_folder["a.nii"]);
        change(bytes);
        File.WriteAllBytes(_folder["a.nii"], bytes);
        return _folder["a.nii"];
    }
}
