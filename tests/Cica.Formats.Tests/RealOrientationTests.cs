namespace Cica.Formats.Tests;

/// <summary>Real series as bare numbers of one length, where only the values can tell which axis is time.</summary>
public sealed class RealOrientationTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("KKI")]
    [InlineData("Leuven_1")]
    [InlineData("OHSU")]
    [InlineData("Olin")]
    [InlineData("SDSU")]
    [InlineData("Stanford")]
    [InlineData("Trinity")]
    [InlineData("Yale")]
    public void A_site_of_ABIDE_is_read_right_or_refused(string site)
    {
        var series = Directory
            .GetFiles(SharedFiles.Path("data/abide-ho/series"), $"{site}_*")
            .Order(StringComparer.Ordinal)
            .Take(6)
            .Select(path => NumericTable.Read(path).Values)
            .ToArray();
        int times = series.Min(subject => subject.Rows);
        Directory.CreateDirectory(_folder["across"]);
        Directory.CreateDirectory(_folder["down"]);
        foreach (var (i, subject) in series.Index())
        {
            var cut = subject.SelectRows(Indices.All(times));
            Npy.Write(_folder[$"down/{i}.npy"], cut);
            Npy.Write(_folder[$"across/{i}.npy"], cut.Transpose());
        }

        var study = Loading.Load(_folder["across"], new() { Mask = "none" });

        Assert.Equal((111, times), (study.Variables, study.Samples[0].Times));
        Assert.Empty(study.Description.Warnings);
        Assert.Contains("--layout", Loading.Refusal(_folder["down"]));
        Assert.All(Indices.All(series.Length), i =>
            Assert.Contains("--layout", Loading.Refusal(_folder[$"down/{i}.npy"]))
        );
    }

    [Theory]
    [InlineData("reference/cica/paper-example/subjects")]
    [InlineData("data/cni2019-adhd")]
    [InlineData("data/stages-retest")]
    [InlineData("data/tv-ratings/csv")]
    public void Studies_that_lie_as_the_default_says_get_no_warning(string input) =>
        Assert.Empty(Loading.Load(SharedFiles.Path(input), new() { Mask = "none" }).Description.Warnings);
}
