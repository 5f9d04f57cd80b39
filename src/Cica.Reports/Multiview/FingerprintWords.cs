using Cica.Methods.Multiview;

namespace Cica.Reports;

/// <summary>What the summary and the report say of fingerprints.</summary>
internal static class FingerprintWords
{
    public const string CorrelationPaper =
        "Finn, Shen, Scheinost, Rosenberg, Huang, Chun, Papademetris and Constable (2015). Functional connectome fingerprinting: identifying individuals using patterns of brain connectivity. Nature Neuroscience 18, 1664-1671.";

    public static string Name(Fingerprint set) => set.View is { } view ? $"view {view}" : "the whole";

    public static double? BothWays(Fingerprint set) => set.Forward?.Accuracy + set.Backward?.Accuracy;

    /// <summary>Plain correlation, unless that is what the first fingerprint is already.</summary>
    public static Fingerprint? Baseline(FingerprintAnalysis options, FingerprintResult result) =>
        options is { Measure: FingerprintMeasure.Correlation, Connectivity.Whiten: false } ? null : result.Correlation;

    public static IEnumerable<string> Answer(FingerprintAnalysis options, FingerprintResult result)
    {
        var best = result.Fingerprints.MaxBy(BothWays)!;
        int people = options.First.Length;
        int tried = result.Fingerprints.Count(set => set.Forward is not null);
        yield return $"On the {best.Nodes} regions of {Name(best)}, {best.Forward!.Accuracy:0%} of {people} participants find themselves at the second visit, and {best.Backward!.Accuracy:0%} at the first.";

        string test = result.Best is { } chance
            ? $"{chance.Quantile95:0.#%} or less in 95% of the shuffles, against {chance.Accuracy:0.#%} here, as means of both directions (p = {Labels.P(chance.P)})."
            : "";
        yield return (tried, result.Best) switch
        {
            (1, null) => $"Chance is {1.0 / people:0.#%}.",
            (1, _) => $"Chance is {1.0 / people:0.#%}, and {test}",
            (_, null) =>
                $"That is the best of {tried} sets of regions, so it beats the {1.0 / people:0.#%} of one set even by chance.",
            _ =>
                $"That is the best of {tried} sets of regions. By chance such a best is {result.Best.Expected:0.#%}, and {test}",
        };

        if (Baseline(options, result) is { Forward: { } forward, Backward: { } backward })
        {
            yield return $"Plain correlation of the whole matrices finds {forward.Accuracy:0%} and {backward.Accuracy:0%}.";
        }
    }

    public static string Methods(FingerprintAnalysis options, FingerprintResult result)
    {
        string choice =
            options.Measure == FingerprintMeasure.Wishart
                ? "with the largest Wishart log density, with its own matrix as the mean"
                : "whose connections correlate most with its own";
        string text =
            $"{MultiviewReport.Preprocessing(options.Connectivity)} Each scan chose the scan of the other visit {choice}. Choices were independent of each other.";
        if (result.Best is not null)
        {
            text +=
                $" The best accuracy was set against the best in each of {options.Permutations:N0} shuffles of the second visit's scans.";
        }

        return Baseline(options, result) is null
            ? text
            : $"{text} For comparison, scans were also matched by Pearson's correlation of all their connections, without whitening.";
    }
}
