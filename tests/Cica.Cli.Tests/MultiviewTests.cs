using Cica.Formats;
using Cica.Numerics;

namespace Cica.Cli.Tests;

public class MultiviewTests : Scratch
{
    [Fact]
    public async Task The_simulated_views_are_found_validated_and_compared()
    {
        Run("simulate multiview --type 2 --subjects 15 --out ~/s").Succeeded();

        var result = Run("multiview ~/s/subjects --whiten --starts 30 --json --out ~/r").Json;

        Assert.Equal(Column(Folder["s/truth/nodes.tsv"], "view"), result.Numbers("views"));
        Assert.Equal(result.Numbers("views"), Column(Folder["r/nodes.tsv"], "view"));
        Assert.Equal(
            Partitions.Canonical(Column(Folder["s/truth/partitions.tsv"], "view_2")),
            Partitions.Canonical(Column(Folder["r/partitions.tsv"], "view_2"))
        );
        Assert.Equal(
            3,
            Run("validate ~/r ~/s/truth/partitions.tsv --json")
                .Json.GetProperty("tests")
                .EnumerateArray()
                .Count(test => test.Number("categories", "adjusted_rand_index") == 1)
        );
        Run(
                "multiview ~/s/subjects --whiten-with ~/s/subjects --starts 30 --seed 2 --select stable --no-report --out ~/again"
            )
            .Succeeded();
        Assert.Equal(
            3,
            Run("compare ~/r ~/again --json")
                .Json.GetProperty("pairs")
                .EnumerateArray()
                .Count(pair => pair.Number("nodes", "fdr_p") < 0.05 && pair.Number("subjects", "fdr_p") < 0.05)
        );
        await using var browser = await Browser.OpenAsync(Folder["r/report.html"]);
        Assert.InRange(await browser.Page.Locator(".chart").CountAsync(), 9, 11);
    }

    [Fact]
    public void A_stack_of_matrices_is_cut_along_its_odd_axis() =>
        Assert.Equal(
            43780.3563,
            Analyse(
                    "multiview {0} --matrices --length 40 --starts 20",
                    SharedFiles.Path("reference/multiview/type1_w02.npy")
                )
                .Number("log_posterior"),
            1e-3
        );

    [Fact]
    public async Task People_are_found_again_at_their_second_visit()
    {
        Run("simulate states --visits 2 --variables 12 --individuality 1 --out ~/s").Succeeded();
        Run("multiview ~/s/subjects/*ses-1.csv --whiten --starts 5 --no-report --out ~/views").Succeeded();

        var whole = Run("fingerprint ~/s/subjects --views-of ~/views --json --out ~/r")
            .Json.GetProperty("fingerprints")[0];

        Assert.Equal(
            (12, 1, 1),
            (whole.Number("nodes"), whole.Number("first_to_second"), whole.Number("second_to_first"))
        );
        Run("fingerprint ~/s/subjects/*ses-1.csv --out ~/none").Refused("two visits", "--sessions");
        Run("fingerprint ~/s/subjects --views-of ~/s --out ~/none").Refused("cica multiview");
        await using var browser = await Browser.OpenAsync(Folder["r/report.html"]);
        Assert.Equal(2, await browser.Page.Locator(".chart").CountAsync());
    }

    [Theory]
    [InlineData("1,.5,.2\n.5,1,.1", "odd.csv", "not square")]
    [InlineData("1,.5,.2\n0,1,.1\n0,0,1", "Subject odd", "not symmetric")]
    [InlineData("1,.9,-.9\n.9,1,.9\n-.9,.9,1", "Subject odd", "--regularize")]
    [InlineData("4,.5,.2\n.5,3,.1\n.2,.1,2", "Subject odd", "covariance")]
    [InlineData("0,.5,.2\n.5,0,.1\n.2,.1,0", "Subject odd", "diagonal has been set to zero")]
    [InlineData("0,1.5,.2\n1.5,0,.1\n.2,.1,0", "Subject odd", "Fisher")]
    [InlineData("Inf,1.5,.2\n1.5,Inf,.1\n.2,.1,Inf", "odd.csv", "Fisher")]
    public void A_matrix_that_is_no_correlation_matrix_is_named(string matrix, string where, string why) =>
        Run(
                "multiview {0} {1} --matrices --out ~/r",
                Folder.Write("good.csv", "1,.5,.2\n.5,1,.1\n.2,.1,1"),
                Folder.Write("odd.csv", matrix)
            )
            .Refused(where, why);

    [Fact]
    public void Series_that_give_no_positive_definite_matrix_are_refused_until_that_is_mended()
    {
        var random = new RandomStream(1, "test");
        var flat = random.Normal(8, 30);
        flat.Row(2).Fill(5);
        foreach (
            var (name, values) in new[] { ("a", random.Normal(8, 30)), ("brief", random.Normal(8, 6)), ("flat", flat) }
        )
        {
            TableWriter.Write(Folder[$"{name}.csv"], null, values);
        }

        Run("multiview ~/a.csv ~/brief.csv --out ~/r")
            .Refused("Subject brief:", "positive definite", "--regularize 0.05");
        Run("multiview ~/a.csv ~/flat.csv --out ~/r").Refused("Subject flat", "region 3", "constant", "--mask auto");
        Assert.Equal(
            7,
            Analyse("multiview ~/a.csv ~/brief.csv ~/flat.csv --regularize 0.05 --mask auto --starts 3")
                .Numbers("views")
                .Length
        );
    }
}
