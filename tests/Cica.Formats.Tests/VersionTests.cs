using Cica.Numerics;
using static Cica.Formats.Tests.Loading;

namespace Cica.Formats.Tests;

/// <summary>Who is a subject, where a folder holds more than one file for a person. # stands for a person's number.</summary>
public sealed class VersionTests : IDisposable
{
    private static readonly StudyOptions Stated = new() { Layout = Layout.VariablesByTime };

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("s#.csv", "s#.npy")]
    [InlineData("csv/s#.csv", "npy/s#.npy")]
    [InlineData("s#.csv", "s#_smoothed.csv")]
    [InlineData("s#_fwhm4.csv", "s#_fwhm8.csv")]
    [InlineData("KKI_005#_rois_aal.csv", "KKI_005#_rois_cc200.csv")]
    [InlineData("filt_global/s#.csv", "nofilt_noglobal/s#.csv")]
    [InlineData("sub-#_rec-mag_ts.csv", "sub-#_rec-nordic_ts.csv")]
    [InlineData("sub-#_desc-36P_ts.csv", "sub-#_desc-aroma_ts.csv")]
    [InlineData("sub-#_ts.csv", "wrasub-#_ts.csv")]
    [InlineData("p#/rest.csv", "p#/swrest.csv")]
    [InlineData("p#/pb04.csv", "p#/errts.csv")]
    public void Versions_of_a_scan_are_refused_and_the_suggested_globs_choose_one(string first, string second)
    {
        Write(first, second);

        string[] globs =
        [
            .. Refusal(_folder.Root, Stated).Split('\'').Where(part => part.AsSpan().ContainsAny('*', '?')),
        ];

        Assert.Equal(2, globs.Length);
        Assert.All(globs, glob => Assert.Equal(3, Load(glob, Stated).Ids.Count));
    }

    [Theory]
    [InlineData("pat#.csv", "con#.csv")]
    [InlineData("m#.csv", "f#.csv")]
    [InlineData("d#.csv", "ad#.csv")]
    [InlineData("CC11#.csv", "CC22#.csv")]
    [InlineData("siteA/sub-#.csv", "siteB/sub-#.csv")]
    [InlineData("sub-#_ses-1.csv", "sub-#_ses-2.csv")]
    [InlineData("sub-#_dir-AP.csv", "sub-#_dir-PA.csv")]
    [InlineData("s#_pre.csv", "s#_post.csv")]
    [InlineData("1003#_REST1_LR.csv", "1003#_REST1_RL.csv")]
    public void Other_people_and_other_visits_are_subjects_without_a_word(string first, string second)
    {
        Write(first, second);

        var study = Load(_folder.Root, Stated);

        Assert.Equal((6, ""), (study.Ids.Count, study.Warnings()));
    }

    [Fact]
    public void Names_that_differ_in_unknown_words_get_a_warning()
    {
        Write("s#_ours.csv", "s#_theirs.csv");

        Assert.Contains("one person's", Load(_folder.Root, Stated).Warnings());
    }

    [Fact]
    public void Versions_that_are_named_get_a_warning_and_those_in_a_manifest_none()
    {
        Write("s#.csv", "s#.npy");

        Assert.Contains("versions of one scan", Load([_folder["s01.csv"], _folder["s01.npy"]], Stated).Warnings());
        Assert.Empty(Load(_folder.Write("list.tsv", "file\ns01.csv\ns01.npy\n"), Stated).Warnings());
    }

    [Fact]
    public void A_copy_under_another_name_gets_a_warning()
    {
        Write("s#.csv");
        File.Copy(_folder["s02.csv"], _folder["s09.csv"]);

        Assert.Contains("s02 and s09", Load(_folder.Root, Stated).Warnings());
    }

    [Fact]
    public void Correlation_matrices_are_known_by_their_values()
    {
        Write("ts_#.npy");
        foreach (int person in (int[])[1, 2, 3])
        {
            var series = new RandomStream(person, "matrix").Normal(20, 6);
            Npy.Write(_folder[$"fc_0{person}.npy"], Dense.Multiply(series.T, series.View));
        }

        Assert.Equal([20, 20, 20], Load(_folder.Root, Stated).Samples.Select(subject => subject.Times));
        Assert.Contains("--matrices", Load(_folder["fc_*"], Stated).Warnings());
    }

    private void Write(params string[] patterns)
    {
        foreach (
            string name in patterns.SelectMany(pattern =>
                "123".Select(n => pattern.Replace("#", $"0{n}", StringComparison.Ordinal))
            )
        )
        {
            string path = _folder.Write(name, "");
            var values = new RandomStream(1, name).Normal(6, 20);
            if (FileNames.Kind(path) == FileKind.Npy)
            {
                Npy.Write(path, values);
            }
            else
            {
                TableWriter.Write(path, null, values);
            }
        }
    }
}
