using System.Text.Json;
using static Cica.Benchmarks.Bench;

namespace Cica.Benchmarks;

/// <summary>The default search on real and realistic studies, beside release 0.1.0 and the NumPy baseline.</summary>
internal static class RealDataSuites
{
    private const string Grid = "-q 5:20:5 -r 1:5";

    /// <summary>The release runs once, since it takes minutes; its losses for its default seed are the ones to beat.</summary>
    [Suite("cni")]
    public static void Cni()
    {
        string fit = $"fit {Shared("data/cni2019-adhd")} {Grid}";
        var known = JsonSerializer.Deserialize<JsonElement[]>(
            File.ReadAllText(Shared("reference/cica/cni-best-known.json"))
        );
        var release = Release.Analyse(fit);
        Header("Run", "Time and memory", "Speed-up", "At or below the best known, of 16", "Above the release");
        Show("Release 0.1.0", release);
        foreach (int seed in new[] { 1, 2, 3 })
        {
            Show($"Seed {seed}", Analyse($"{fit} --no-separation --seed {seed}"));
        }

        Show("Seed 1, with the separation test", Analyse(fit));

        void Show(string name, Measured run) =>
            Row(
                name,
                run,
                $"{release.Seconds / run.Seconds:0.0}",
                known.Count(model => Loss(run, model) <= model.GetProperty("best_known").GetDouble() + 0.01),
                known.Count(model => Loss(run, model) > Loss(release, model) + 1e-6)
            );
    }

    [Suite("voxels")]
    public static void Voxels()
    {
        string fit = $"fit {Population(60)} -q 20 -r 3";
        var release = Release.Analyse(fit);
        Header("Run", "Time and memory", "Speed-up", "Loss");
        foreach (
            var (name, run) in new[]
            {
                ("Release 0.1.0", release),
                ("Without the separation test", Analyse($"{fit} --no-separation")),
                ("With it", Analyse(fit)),
            }
        )
        {
            Row(name, run, $"{release.Seconds / run.Seconds:0.0}", $"{FirstLoss(run):0.000}");
        }
    }

    [Suite("voxels-growth")]
    public static void Growth()
    {
        Header("Subjects", "Time", "Private memory", "Search");
        foreach (int subjects in new[] { 60, 600 })
        {
            var run = Analyse($"fit {Population(subjects)} -q 20 -r 3 --no-separation --memory 8G");
            var search = run.Json.GetProperty("models")[0].GetProperty("search");
            Row(subjects, $"{run.Seconds:0.0} s", $"{run.PrivateMegabytes:0} MB", JsonSerializer.Serialize(search));
        }
    }

    /// <summary>Like for like: ALS from 30 random starts, both reading .npy files.</summary>
    [Suite("als")]
    public static void PlainAls()
    {
        Header("Study", "Baseline, one thread", "Baseline, two", "cica", "Speed-up over the quicker");
        foreach (string study in new[] { "cni2019-adhd", "abide-ho" })
        {
            Python(Peer("as_npy.py"), $"{Shared($"data/{study}")} {study}");
            var runs = InTurn(
                5,
                () => Python(WorkloadSuites.Baseline, $"fit {study} 10 3 30", threads: 1),
                () => Python(WorkloadSuites.Baseline, $"fit {study} 10 3 30", threads: 2),
                () => Analyse($"fit {study} -q 10 -r 3 {WorkloadSuites.Plain}")
            );
            Row(
                study,
                runs[0],
                runs[1],
                runs[2],
                $"{Math.Min(runs[0].Seconds, runs[1].Seconds) / runs[2].Seconds:0.00}"
            );
        }
    }

    [Suite("start")]
    public static void Start()
    {
        string fit = $"fit {Shared("reference/cica/paper-example/subjects")} -q 5 -r 4";
        var runs = InTurn(5, () => Release.Analyse(fit), () => Analyse($"{fit} --no-separation"), () => Analyse(fit));
        Header("Release 0.1.0", "Without the separation test", "With it");
        Row(runs[0], runs[1], runs[2]);
    }

    private static string Population(int subjects)
    {
        string folder = $"voxels-{subjects}";
        if (!File.Exists(Path.Combine(Scratch, folder, "groups.tsv")))
        {
            Python(Shared("baselines/populations.py"), $"voxels {folder} 1 {subjects}");
        }

        return $"{folder}/subjects";
    }

    private static double FirstLoss(Measured run) => run.Json.GetProperty("models")[0].GetProperty("loss").GetDouble();

    private static double Loss(Measured run, JsonElement size) =>
        run
            .Json.GetProperty("models")
            .EnumerateArray()
            .Single(model => SizeOf(model) == SizeOf(size))
            .GetProperty("loss")
            .GetDouble();

    private static (int, int) SizeOf(JsonElement model) =>
        (model.GetProperty("components").GetInt32(), model.GetProperty("clusters").GetInt32());
}
