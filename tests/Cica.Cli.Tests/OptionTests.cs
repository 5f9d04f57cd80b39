using System.Text.Json;

namespace Cica.Cli.Tests;

/// <summary>Options whose effect is tested in the libraries must also get there from the command line.</summary>
public class OptionTests : Scratch
{
    [Fact]
    public void An_fMRIPrep_folder_is_chosen_from_cleaned_and_joined_as_NumPy_does_it()
    {
        string expected = Python.Run(
            """
            import sys, os, numpy, nibabel
            random, joined = numpy.random.default_rng(1), {}
            for person, visit, task, run in numpy.ndindex(3, 2, 2, 2):
                name = f"{sys.argv[1]}/sub-{person}/ses-{visit}/func/sub-{person}_ses-{visit}_task-t{task}_run-{run}"
                os.makedirs(os.path.dirname(name), exist_ok=True)
                confounds, scan = random.normal(size=(20, 2)), random.normal(100, 1, (3, 4, 2, 20))
                numpy.savetxt(f"{name}_desc-confounds_timeseries.tsv", confounds, delimiter="\t", header="csf\tother", comments="")
                for space, values in ("MNI", scan), ("T1w", scan[::-1] ** 2):
                    nibabel.save(nibabel.Nifti1Image(values, numpy.eye(4)), f"{name}_space-{space}_desc-preproc_bold.nii.gz")
                if (visit, task) == (1, 0):
                    design, series = numpy.c_[numpy.ones(20), range(20), confounds[:, 0]][2:], scan.reshape(24, 20).T[2:]
                    joined.setdefault(person, []).append(series - design @ numpy.linalg.lstsq(design, series, rcond=None)[0])
            x = numpy.vstack([numpy.vstack(runs) * (1000 / numpy.square(runs).sum()) ** 0.5 for runs in joined.values()])
            print(3000 - (numpy.linalg.svd(x - x.mean(1, keepdims=True))[1][:2] ** 2).sum())
            """,
            Folder["prep"]
        );
        const string Fit = "fit ~/prep --components 2 --task t0 --space MNI";

        var result = Analyse($"{Fit} --clusters 1 --visit 1 --join-runs --confounds csf --detrend --drop-first 2");

        Close.Relative(JsonSerializer.Deserialize<double>(expected), Loss(result), 1e-9);
        Run($"{Fit} -r 2 --run 1 --no-report --out ~/r").Succeeded();
        string table = Folder.Write("people.tsv", "code\tgroup\tage\nsub-0\t7\t20\nsub-1\t9\t31\nsub-2\t9\t25\n");
        var tested = Run("validate ~/r {0} --id-column code --columns group --categorical group --json", table);
        Assert.Equal(6, Assert.Single(tested.Json.GetProperty("tests").EnumerateArray()).Number("subjects"));
        Assert.Contains("these rows stand for several: sub-0, sub-1, sub-2.", tested.Error);
    }

    [Theory]
    [InlineData("fit {0} -q 2 -r 2", "after fit is empty")]
    [InlineData("fit ~ -q 2 -r 2 --confounds {0}", "after --confounds is empty")]
    [InlineData("simulate --variables 2000000000", "too large")]
    [InlineData("simulate tensor --subjects 2000000000", "too large")]
    [InlineData("simulate multiview --nodes 2000000000", "too large")]
    [InlineData("simulate states --visits 2000000000", "too large")]
    public void Empty_and_absurd_values_are_refused(string line, string cause) =>
        Run($"{line} --out ~/r", "").Refused(cause);

    [Theory]
    [InlineData("fit -q 2 -r 2", "--subject-rank 4", "--pseudo 0.3", "--pseudo 0.3 --pseudo-repeats 3")]
    [InlineData("ica -q 2 --starts 2 --mask none", "--algorithm deflation", "--contrast exp", "--level 0.8")]
    [InlineData("tensor -q 2", "--init random", "--penalty 1", "--lambda 1")]
    [InlineData("multiview --starts 3", "--no-reseed", "--alpha 2", "--alpha 1,2,3")]
    [InlineData("states --states 3 --permutations 20", "--cost squared", "--cost euclidean", "--matching greedy")]
    public void Each_option_is_recorded_in_the_result(string command, params string[] options)
    {
        Run("simulate states --participants 2 --visits 2 --times 40 --out ~/s").Succeeded();

        string[] lines = [$"{command} ~/s/subjects", .. options.Select(option => $"{command} ~/s/subjects {option}")];

        Assert.Distinct(lines.Select(line => Analyse(line).GetProperty("options").ToString()));
    }
}
