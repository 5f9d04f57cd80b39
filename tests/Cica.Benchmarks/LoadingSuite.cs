using Cica.Formats;

namespace Cica.Benchmarks;

/// <summary>What it costs to work out a study's layout and subjects, and how loading compares with an earlier build.</summary>
internal static class LoadingSuite
{
    private const int Rounds = 5;

    [Suite("reading")]
    public static void Run()
    {
        Bench.Tool("simulate --format npy --variables 20000 --times 100 --force --out loading-npy");
        Bench.Tool("simulate --format nifti --variables 20000 --times 100 --subjects 4 --force --out loading-nifti");

        // Without its record, nothing but the values says how a simulation lies.
        File.Delete(Path.Combine(Bench.Scratch, "loading-npy", "result.json"));
        (string Name, string Input, Layout? Layout)[] studies =
        [
            ("The paper's example", Bench.Shared("reference/cica/paper-example/subjects"), Layout.VariablesByTime),
            ("CNI", Bench.Shared("data/cni2019-adhd"), Layout.VariablesByTime),
            ("ABIDE", Bench.Shared("data/abide-ho/series"), Layout.TimeByVariables),
            ("Voxels as .npy", Path.Combine(Bench.Scratch, "loading-npy", "subjects"), Layout.VariablesByTime),
            ("Voxels as NIfTI", Path.Combine(Bench.Scratch, "loading-nifti", "subjects"), null),
        ];

        Bench.Header("Study", "Loading", "Against a stated layout", "fit --dry-run", "Against release 0.1.0");
        foreach (var (name, input, layout) in studies)
        {
            double stated = Bench.Best(() => Study.Load([input], new() { Layout = layout }), calls: Rounds);
            double inferred = Bench.Best(() => Study.Load([input]), calls: Rounds);
            string line = $"fit {input} -q 5 -r 2 --dry-run --quiet --json";
            var runs = Bench.InTurn(Rounds, () => Bench.Tool(line), () => Release.Tool(line));
            string ratio = $"{runs[0].Seconds / runs[1].Seconds:0.00}";
            Bench.Row(name, $"{inferred:0.000} s", $"{inferred / stated:0.00}", runs[0], ratio);
        }

        Directory.Delete(Path.Combine(Bench.Scratch, "loading-npy"), recursive: true);
    }
}
