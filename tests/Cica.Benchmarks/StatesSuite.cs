using Cica.Formats;
using Cica.Methods.States;
using Cica.Numerics;
using static Cica.Benchmarks.Bench;

namespace Cica.Benchmarks;

/// <summary>One scan's clustering into four states on one thread, after a warm-up.</summary>
internal static class StatesSuite
{
    private const int States = 4;

    public static void Run()
    {
        var stages = Study.Load([Shared("data/stages-retest/scans.tsv")]).Samples[0].ToMatrix();
        Matrix[] scans =
        [
            Npy.Read(Shared("reference/states/long_gsr.npy")).ToMatrix(),
            Simulated(8000),
            new RemoveGlobalSignal().Apply(new CenterRegions().Apply(stages, ""), ""),
        ];
        Header("Volumes x regions", "Method", "cica (ms)", "scikit-learn (ms)", "Speed-up");
        foreach (var rows in scans)
        {
            Npy.Write(Path.Combine(Scratch, "rows.npy"), rows);
            var peer = Python(Peer("states.py"), $"rows.npy {States}", threads: 1).Json;
            foreach (var method in Enum.GetValues<StateMethod>())
            {
                double ours = Best(() => Cluster(method, rows), calls: rows.Rows < 1000 ? 60 : 5),
                    theirs = peer.TryGetProperty($"{method}", out var seconds) ? seconds.GetDouble() : double.NaN;
                Row(
                    $"{rows.Rows} x {rows.Columns}",
                    method,
                    $"{1000 * ours:0.0}",
                    theirs > 0 ? $"{1000 * theirs:0.0}" : "",
                    theirs > 0 ? $"{theirs / ours:0.0}" : ""
                );
            }
        }

        Header("Volumes", "All that Ward allocates (MB)", "All that AAHC allocates (MB)");
        foreach (var rows in ((int[])[2000, 4000, 8000, 16_000]).Select(Simulated))
        {
            Row(rows.Rows, Allocated(StateMethod.Ward, rows), Allocated(StateMethod.Aahc, rows));
        }

        ScanStates[] grid =
        [
            .. new StatesSimulation { Participants = 4 }
                .Data()
                .Select(scan => Cluster(StateMethod.Ward, scan.Transpose())),
        ];
        double test = Best(() =>
            new ReliabilityTest(grid, 3, new()).Run(10_000, shuffle =>
                new RandomStream(1, "sessions", shuffle).Permutation(grid.Length)
            )
        );
        Console.WriteLine($"\n10,000 shuffles of a 4 x 3 grid, with their table: {test:0.000} s.");
    }

    private static Matrix Simulated(int times) =>
        new RemoveGlobalSignal().Apply(
            new StatesSimulation { Times = times, Noise = 0.5 }
                .Data()
                .First()
                .Transpose(),
            ""
        );

    private static ScanStates Cluster(StateMethod method, Matrix rows) =>
        ScanStates.Of(rows, method.Cluster(rows, [States], count => new RandomStream(1, "states", count))[0]);

    private static string Allocated(StateMethod method, Matrix rows)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Cluster(method, rows);
        return $"{(GC.GetAllocatedBytesForCurrentThread() - before) / 1e6:0.0}";
    }
}
