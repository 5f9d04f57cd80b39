using System.Text.Json;
using Cica.Numerics;
using static Cica.Benchmarks.Bench;

namespace Cica.Benchmarks;

/// <summary>What cleaning and adjusting cost, and how strong a site's effect on voxels the adjustment can remove.</summary>
internal static class SitesSuite
{
    private const string Steps =
        "--drop-first 4 --smooth 6 --confounds motion --detrend --band-pass 0.01:0.1 --tr 2 --censor-fd 0.5 --standardize";

    /// <summary>A dry run reads, cleans and adjusts the study, and then stops.</summary>
    private const string LoadOnly = "-q 5 -r 2 --dry-run --quiet";

    private static string Script => Peer("sites.py");

    [Suite("cleaning")]
    public static void Cleaning()
    {
        Header("Scans of 40 x 48 x 40 x 150", "NumPy and SciPy", "cica", "of NumPy's time");
        foreach (int subjects in (int[])[4, 40])
        {
            string folder = Made($"fmriprep-{subjects}", name => Python(Script, $"fmriprep {name} {subjects}"));
            var runs = InTurn(
                3,
                () => Python(Script, $"clean {folder}"),
                () => Tool($"fit {folder} {Steps} {LoadOnly}")
            );
            Row(subjects, runs[0], runs[1], $"{runs[1].Seconds / runs[0].Seconds:0.00}");
        }
    }

    [Suite("adjusting")]
    public static void Adjusting()
    {
        string abide = Shared("data/abide-ho");
        string voxels = Voxels(60, 20_000);
        (string Name, string Fit, string Columns)[] studies =
        [
            (
                "ABIDE",
                $"fit {abide} --participants {abide}/phenotypic.csv --standardize -q 10 -r 3",
                "SITE_ID,func_mean_fd"
            ),
            ("voxels", $"fit {voxels}/subjects --participants {voxels}/sites.tsv -q 10 -r 3", "site,motion"),
        ];
        Header("Study", "Default fit", "With --adjust", "Added", "Adjusting alone");
        foreach (var (name, fit, columns) in studies)
        {
            var fits = InTurn(1, () => Analyse(fit), () => Analyse($"{fit} --adjust {columns}"));
            var loads = InTurn(3, () => Tool($"{fit} --dry-run"), () => Tool($"{fit} --adjust {columns} --dry-run"));
            Row(
                name,
                fits[0],
                fits[1],
                $"{(fits[1].Seconds / fits[0].Seconds) - 1:P0}",
                $"{loads[1].Seconds - loads[0].Seconds:0.00} s"
            );
        }

        Header("Subjects of 4,000 x 120", "Reading", "Reading and adjusting");
        foreach (int subjects in (int[])[60, 180, 600])
        {
            string folder = Voxels(subjects, 4000);
            string load = $"fit {folder}/subjects --participants {folder}/sites.tsv {LoadOnly}";
            Row(subjects, Tool(load), Tool($"{load} --adjust site,motion"));
        }
    }

    [Suite("site-effects")]
    public static void SiteEffects()
    {
        Header("A site's effect on 2,000 voxels", "Times the groups'", "Groups found, unadjusted", "Adjusted");
        foreach (string kind in (string[])["sources", "maps", "gain"])
        {
            foreach (double group in (double[])[0.3, 0.2])
            {
                string folder = Made($"sites-{kind}-{group}", name =>
                    Python(Script, $"effects {name} {kind} 0.6 {group} 1 2000")
                );
                string fit = $"fit {folder}/subjects -q 4 -r 2 --no-separation --no-report";
                var adjusted = Analyse($"{fit} --participants {folder}/people.tsv --adjust site");
                Row(
                    kind,
                    $"{0.6 / group:0.#}",
                    $"{Recovery(Analyse(fit).Json):0.00}",
                    $"{Recovery(adjusted.Json):0.00}"
                );
            }
        }
    }

    private static double Recovery(JsonElement result)
    {
        int[] found = result.GetProperty("models")[0].GetProperty("partition").Deserialize<int[]>();
        return Partitions.AdjustedRandIndex(found, [.. found.Select((_, subject) => subject / 3 % 2)]);
    }

    /// <summary>The voxel-level continuum, with six sites and a motion that have no effect on it.</summary>
    private static string Voxels(int subjects, int variables) => Made($"voxels-{subjects}-{variables}", name =>
        {
            Python(Shared("baselines/populations.py"), $"voxels {name} 1 {subjects} {variables}");
            var rows = Enumerable.Range(1, subjects).Select(i => $"sub-{i:000}\tS{i % 6}\t{i * 37 % 101 / 200.0}");
            File.WriteAllLines(Path.Combine(Scratch, name, "sites.tsv"), rows.Prepend("participant_id\tsite\tmotion"));
        });

    private static string Made(string folder, Action<string> make)
    {
        if (!Directory.Exists(Path.Combine(Scratch, folder)))
        {
            make(folder);
        }

        return folder;
    }
}
