using System.Diagnostics;
using static Cica.Benchmarks.Bench;

namespace Cica.Benchmarks;

/// <summary>A short grid and a long one on one silo and on two, each held to one core.</summary>
internal static class SiloSuite
{
    public static void Run()
    {
        Tool(
            "simulate -q 8 -r 3 --subjects 10 --variables 4000 --times 100 --noise 0.6 --overlap 0.5 --format npy --force --out spread"
        );
        string config = Path.Combine(Scratch, "silos.json");
        Header("Starts", "Silos", "Time", "Speed-up", "Waves", "Messages a wave", "MB a wave");
        double first = 0;
        foreach (var (starts, count) in new[] { (70, 1), (70, 2), (250, 1), (250, 2) })
        {
            File.WriteAllText(config, """{"Redis": "127.0.0.1:26379", "Store": "store", "Threads": 1}""");
            List<Process> servers =
            [
                Ready(
                    Start("redis-server", ["--bind", "127.0.0.1", "--port", "26379", "--save", ""], []),
                    "Ready to accept"
                ),
            ];
            try
            {
                servers.AddRange(
                    Enumerable
                        .Range(0, count)
                        .Select(k =>
                            Ready(
                                StartCica(
                                    $"silo --config {config}",
                                    ("CICA_SiloPort", $"{21111 + k}"),
                                    ("CICA_GatewayPort", $"{23000 + k}")
                                ),
                                "is ready"
                            )
                        )
                );
                foreach (var (core, silo) in servers.Skip(1).Index())
                {
                    // Otherwise a lone silo has a second core for its messages, its compiler and its collector.
                    Start("taskset", ["--all-tasks", "--cpu-list", "--pid", $"{core}", $"{silo.Id}"], [])
                        .WaitForExit();
                }

                var run = Analyse(
                    $"fit spread/subjects -q 4:20:4 -r 2:5 --starts {starts} --rational none --no-refine --no-report --connect {config}"
                );
                var silos = Tool($"jobs silos --json --connect {config}").Json;
                double Total(string name) => silos.EnumerateArray().Sum(silo => silo.GetProperty(name).GetDouble());
                first = count == 1 ? run.Seconds : first;
                Row(
                    starts,
                    count,
                    $"{run.Seconds:0.0} s",
                    $"{first / run.Seconds:0.00}",
                    Total("waves"),
                    $"{Total("messages_sent") / Total("waves"):0}",
                    $"{Total("bytes_sent") / Total("waves") / 1e6:0.0}"
                );
            }
            finally
            {
                servers.ForEach(server => server.Kill());
                servers.ForEach(server => server.WaitForExit());
                Directory.Delete(Path.Combine(Scratch, "store"), recursive: true);
            }
        }
    }

    private static Process Ready(Process server, string sign)
    {
        server.BeginErrorReadLine();
        while (
            !(
                server.StandardOutput.ReadLine() ?? throw new InvalidOperationException("A server did not start.")
            ).Contains(sign, StringComparison.Ordinal)
        ) { }

        return server;
    }
}
