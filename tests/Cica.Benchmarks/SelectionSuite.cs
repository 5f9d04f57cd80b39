using Cica.Client;
using Cica.Formats;
using Cica.Methods.Clusterwise;
using static Cica.Benchmarks.Bench;

namespace Cica.Benchmarks;

/// <summary>How often each rule for choosing a model finds the true numbers of components and clusters.</summary>
internal static class SelectionSuite
{
    private const int Subjects = 36;
    private const int Variables = 100;
    private const int Times = 20;

    /// <summary>The studies of each kind: 3, 4 and 5 components, each with 2, 3 and 4 clusters.</summary>
    private const int Studies = 9;

    private static readonly Kind[] Kinds =
    [
        new("Alike clusters, 5% noise", Overlap: 0.25, Noise: 0.05),
        new("Alike, 40%", Overlap: 0.25, Noise: 0.4),
        new("Alike, 70%", Overlap: 0.25, Noise: 0.7),
        new("Distinct, 40%", Overlap: null, Noise: 0.4),
        new("One cluster, 40%", Overlap: null, Noise: 0.4, HasClusters: false),
    ];

    private static readonly (string Name, Func<ModelLoss[], ModelSize> Select)[] Rules =
    [
        ("Sequential scree", losses => ScreeTest.Apply(losses).Selected),
        ("AIC", losses => By(Criterion.Aic, losses)),
        ("BIC", losses => By(Criterion.Bic, losses)),
        ("CHull on free parameters", losses => ConvexHull.Apply(losses, Variables, Subjects * Times).Selected),
        ("CHull on Q + R", losses => ConvexHull.Apply(losses).Selected),
        ("CHull on Q times R", losses => ConvexHull.Apply(losses, size => size.Components * size.Clusters).Selected),
    ];

    [Suite("selection")]
    public static void Run() => RunAsync().GetAwaiter().GetResult();

    private static async Task RunAsync()
    {
        await using var client = CicaClient.Embed();
        var grid = new ClusterwiseAnalysis(ModelSize.Grid([2, 3, 4, 5, 6, 7], [1, 2, 3, 4, 5]))
        {
            Search = new() { Refine = false },
            Starts = new() { Random = 5 },
            Rotation = Rotation.Evd,
        };
        int[][] hits = [.. Rules.Select(_ => new int[Kinds.Length])];
        for (int kind = 0; kind < Kinds.Length; kind++)
        {
            for (int study = 0; study < Studies; study++)
            {
                var truth = Simulation(kind, study);
                var result = await client.RunAsync(Study.FromMatrices(truth.Data()), grid);
                ModelLoss[] losses = [.. result.Fits.Select(fit => new ModelLoss(fit.Size, fit.Loss))];
                foreach (var (index, rule) in Rules.Index())
                {
                    hits[index][kind] += rule.Select(losses) == new ModelSize(truth.Components, truth.Clusters) ? 1 : 0;
                }
            }
        }

        Header([$"True models found, of {Studies}", .. Kinds.Select(kind => kind.Name)]);
        foreach (var (rule, own) in Rules.Zip(hits))
        {
            Row([rule.Name, .. own.Cast<object>()]);
        }
    }

    private static ClusterwiseSimulation Simulation(int kind, int study)
    {
        int clusters = Kinds[kind].HasClusters ? 2 + (study / 3) : 1;
        return new()
        {
            Components = 3 + (study % 3),
            Clusters = clusters,
            SubjectsPerCluster = Subjects / clusters,
            Variables = Variables,
            Times = Times,
            Overlap = Kinds[kind].Overlap,
            Noise = Kinds[kind].Noise,
            Seed = 1 + (kind * Studies) + study,
        };
    }

    private static ModelSize By(Criterion criterion, ModelLoss[] losses) =>
        InformationCriteria.Apply(criterion, losses, Variables, Subjects * (Times - 1)).Selected;

    private sealed record Kind(string Name, double? Overlap, double Noise, bool HasClusters = true);
}
