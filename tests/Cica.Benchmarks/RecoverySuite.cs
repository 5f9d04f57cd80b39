using Cica.Client;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Clusterwise;
using Cica.Numerics;
using static Cica.Benchmarks.Bench;

namespace Cica.Benchmarks;

/// <summary>How often the truth of a simulation is found: the partition, the number of clusters, and the model.</summary>
internal static class RecoverySuite
{
    public static void Run() => RunAsync().GetAwaiter().GetResult();

    private static async Task RunAsync()
    {
        await using var client = CicaClient.Embed();
        Header("Workload `hard`, seeds 1 to 10, random starts only", "Mean ARI", "Seeds with ARI 1");
        foreach (bool refine in new[] { false, true })
        {
            var analysis = new ClusterwiseAnalysis([new(6, 4)])
            {
                Starts = new() { Rational = [] },
                Search = new() { Refine = refine },
            };
            double[] scores = await EachAsync(
                client,
                10,
                seed => Study.Load([Path.Combine(Scratch, WorkloadSuites.Make("hard", seed))]),
                analysis,
                (_, result) =>
                    Partitions.AdjustedRandIndex(
                        result.Fits[0].Partition,
                        [.. Enumerable.Range(0, 32).Select(subject => subject / 8)]
                    )
            );
            Row(
                refine ? "with refinement" : "ALS alone",
                $"{scores.Average():0.00}",
                scores.Count(score => score == 1)
            );
        }

        Header("Workload `hard`, seed 1, defaults: route", "Loss", "Same partition as on the Gram route");
        var hard = Study.Load([Path.Combine(Scratch, WorkloadSuites.Make("hard", 1))]);
        int[] onGram = null;
        foreach (var route in new[] { Route.Gram, Route.Covariance, Route.Streaming })
        {
            var analysis = new ClusterwiseAnalysis([new(6, 4)])
            {
                Search = new() { Route = route },
                Separation = false,
            };
            var fit = (await client.RunAsync(hard, analysis)).Fits[0];
            onGram ??= fit.Partition;
            Row(route, $"{fit.Loss:0.00000}", fit.Partition.SequenceEqual(onGram));
        }

        Header("True R", "Found by held-out loss, of 20");
        foreach (int clusters in new[] { 1, 3 })
        {
            var analysis = new HeldOutAnalysis(
                new(ModelSize.Grid([5], [1, 2, 3, 4, 5]))
                {
                    Search = new() { Refine = false },
                    Starts = new() { Random = 10 },
                }
            );
            Study Simulate(int seed) =>
                Study.FromMatrices(
                    new ClusterwiseSimulation
                    {
                        Clusters = clusters,
                        SubjectsPerCluster = 60 / clusters,
                        Times = 40,
                        Seed = seed,
                    }.Data()
                );
            Row(
                clusters,
                (await EachAsync(client, 20, Simulate, analysis, (_, result) => result.Selected.Clusters)).Count(
                    found => found == clusters
                )
            );
        }
    }

    private static async Task<T[]> EachAsync<TResult, T>(
        CicaClient client,
        int seeds,
        Func<int, Study> study,
        Analysis<TResult> analysis,
        Func<int, TResult, T> score
    )
        where TResult : class
    {
        var scores = new T[seeds];
        for (int seed = 1; seed <= seeds; seed++)
        {
            scores[seed - 1] = score(seed, await client.RunAsync(study(seed), analysis));
        }

        return scores;
    }
}
