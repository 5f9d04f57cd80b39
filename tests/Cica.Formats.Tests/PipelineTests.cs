using static Cica.Formats.Tests.Loading;

namespace Cica.Formats.Tests;

/// <summary>Folders as real pipelines leave them. The losses are NumPy's, from the numbers that the files were made of.</summary>
public sealed class PipelineTests
{
    [Theory]
    [InlineData("abide_1d/rois", 7, "30 30 24", 742.098327)]
    [InlineData("conn_rois/preprocessing", 8, "40 40 40", 296.992639)]
    [InlineData("afni_netts/labelled", 8, "30 30 30", 275.007794)]
    [InlineData("afni_netts/counted", 8, "30 30 30", 275.007794)]
    [InlineData("afni_netts/plain", 8, "30 30 30", 275.007794)]
    [InlineData("eeglab_export/continuous", 8, "40 40 40", 467.124641)]
    [InlineData("eeglab_export/rows", 8, "40 40 40", 467.124641)]
    [InlineData("eeglab_export/erp", 8, "40 40 40", 467.124641)]
    [InlineData("eeglab_export/epochs", 8, "40 40 40", 467.124641)]
    [InlineData("fsl_feat/fsl/*/filtered_func_data.nii.gz", 48, "24 24 24", 238.695884)]
    [InlineData("zipped_and_unzipped/**/*.nii.gz", 48, "24 24 24", 506.750103)]
    public void A_pipeline_s_output_gives_NumPy_s_loss(string input, int variables, string times, double loss)
    {
        var study = Load(Case(input));

        Assert.Equal(
            (variables, times),
            (study.Variables, string.Join(' ', study.Samples.Select(subject => subject.Times)))
        );
        Assert.Equal(loss, study.Loss(), 1e-4);
    }

    [Theory]
    [InlineData("adhd200_athena/Site", "snwmrda\\*.*sfnwmrda\\*")]
    [InlineData("xcpd_folder/xcp_d/**/*_timeseries.tsv", "seg: 4S156Parcels, 4S256Parcels")]
    [InlineData("xcpd_folder/xcp_d", "--desc")]
    [InlineData("fsl_feat/fsl", "sub-\\*.feat/filtered_func_data.nii.gz'.*res4d")]
    [InlineData("fmriprep_old_names/fmriprep", "--task")]
    [InlineData("zipped_and_unzipped/fmriprep", "bold.nii'.*bold.nii.gz'")]
    [InlineData("hcp_nodes", "--layout")]
    public void A_doubtful_folder_is_refused_with_what_to_choose(string input, string pattern) =>
        Assert.Matches(pattern, Refusal(Case(input)));

    [Fact]
    public void The_layout_option_settles_HCP_s_nodes() =>
        Assert.Equal(293.041721, Load(Case("hcp_nodes"), new() { Layout = Layout.TimeByVariables }).Loss(), 1e-4);

    [Fact]
    public void The_desc_option_chooses_among_XCP_D_s_images() =>
        Assert.Equal(["sub-01", "sub-02", "sub-03"], Load(Case("xcpd_folder/xcp_d"), new() { Desc = "denoised" }).Ids);

    [Fact]
    public void Labels_after_a_hash_name_the_regions()
    {
        var study = Load(Case("abide_1d/rois"));

        Assert.Equal(["2001", "2002", "2101", "2102", "2111", "2112", "4001"], study.Description.Space.Names);
        Assert.Contains("3455", study.Warnings());
    }

    [Fact]
    public void One_table_of_3dROIstats_is_no_manifest() =>
        Assert.Equal(
            8,
            Load(Case("adhd200_athena/Site/0090001/sfnwmrda0090001_session_1_rest_1_aal_TCs.1D")).Variables
        );

    [Fact]
    public void Runs_beside_their_concatenation_count_once()
    {
        var study = Load(Case("xcpd_combined_runs/xcp_d"), new() { JoinRuns = true });

        Assert.Equal([40, 40, 20], study.Samples.Select(subject => subject.Times));
        Assert.Equal(435.275566, study.Loss(), 1e-4);
        Assert.Contains("concatenation", study.Warnings());
    }

    [Theory]
    [InlineData("bids_connectivity_as_subjects/xcpd", "sub-01 sub-02")]
    [InlineData("xcpd_folder/xcp_d/**/*4S156*", "sub-01 sub-02 sub-03")]
    [InlineData("nifti_vector_field_as_subject/study", "anna bert")]
    [InlineData("manifest_backslashes/list.csv", "anna bert")]
    [InlineData("manifest_two_row_header/list.csv", "anna bert")]
    [InlineData("r_latin1_names/a.rds", "Müller Möller")]
    public void Only_people_are_subjects(string input, string ids) =>
        Assert.Equal(ids, string.Join(' ', Load(Case(input)).Ids));

    [Fact]
    public void A_region_that_one_connectivity_matrix_lacks_is_the_only_one_blamed()
    {
        string message = Refusal(
            Case("xcpd_folder/xcp_d/**/*4S156*"),
            new() { Screening = VariableScreening.Matrices }
        );

        Assert.Contains("LH_Vis_4", message);
        Assert.DoesNotContain("LH_Vis_2", message);
    }

    [Theory]
    [InlineData("r_list_subject_dropped/a.rds", "sub02")]
    [InlineData("mat73_cells/a.mat", "subjects{2}")]
    public void An_element_that_cannot_be_read_is_named(string input, string element)
    {
        var study = Load(Case(input));

        Assert.Equal(2, study.Ids.Count);
        Assert.Contains(element, study.Warnings());
    }

    [Theory]
    [InlineData("inherited_tr/bids", 2)]
    [InlineData("bids_inherited_tr/bids", 2.5)]
    [InlineData("manifest_tr_ms/list.csv", 2)]
    [InlineData("gifti_timestep_ms_in_info/a.func.gii", 2)]
    public void The_TR_comes_from_where_it_is_stated(string input, double seconds) =>
        Assert.Equal(seconds, Load(Case(input)).Description.Subjects[0].TrSeconds);

    [Fact]
    public void The_nearest_sidecar_that_applies_wins()
    {
        using var folder = new TempFolder();
        folder.Copy(Case("bids_inherited_tr/bids"), "");
        folder.Write("sub-01/sub-01_task-rest_bold.json", """{"RepetitionTime": 0.8}""");
        folder.Write("sub-01/func/sub-01_task-rest_bold.json", """{"EchoTime": 0.03}""");
        folder.Write("sub-01/func/sub-01_task-motor_bold.json", """{"RepetitionTime": 3}""");

        Assert.Equal(0.8, Load(folder.Root).Description.Subjects[0].TrSeconds);
    }

    [Fact]
    public void An_atlas_of_the_cortex_with_its_medial_wall_serves_whole_brain_scans() =>
        Assert.Equal(
            684.667688,
            Load(Case("dlabel_medial_wall/scans"), new() { Atlas = Case("dlabel_medial_wall/atlas.dlabel.nii") })
                .Loss(),
            1e-4
        );
}
