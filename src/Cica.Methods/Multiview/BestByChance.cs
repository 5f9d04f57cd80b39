using Cica.Numerics;

namespace Cica.Methods.Multiview;

/// <summary>
/// The best of several sets of regions, against the best that the same sets reach when the scans of the second visit are
/// dealt to people at random. All accuracies are means of both directions.
/// </summary>
public sealed record BestByChance
{
    /// <summary>How many sets were tried.</summary>
    public required int Sets { get; init; }

    /// <summary>The accuracy of the best.</summary>
    public required double Accuracy { get; init; }

    /// <summary>The mean accuracy of the best by chance.</summary>
    public required double Expected { get; init; }

    /// <summary>Its 0.95 quantile.</summary>
    public required double Quantile95 { get; init; }

    /// <summary>The share of the shuffles, and the true pairing itself, whose best reaches <see cref="Accuracy"/>.</summary>
    public required double P { get; init; }

    /// <summary>One shuffle serves all sets, so that sets which make the same choices count as one try.</summary>
    internal static BestByChance Of(IEnumerable<Fingerprint> fingerprints, int permutations, long seed)
    {
        (int[] Forward, int[] Backward)[] sets =
        [
            .. fingerprints
                .Where(set => set.Forward is not null)
                .Select(set => (set.Forward!.Matches, set.Backward!.Matches)),
        ];
        int people = sets[0].Forward.Length;
        var random = new RandomStream(seed, "best fingerprint");
        double observed = Best([.. Enumerable.Range(0, people)]);
        var shuffled = new double[permutations];
        for (int shuffle = 0; shuffle < permutations; shuffle++)
        {
            Compute.ThrowIfCancelled();
            shuffled[shuffle] = Best(random.Permutation(people));
        }

        Array.Sort(shuffled);
        return new()
        {
            Sets = sets.Length,
            Accuracy = observed,
            Expected = shuffled.Average(),
            Quantile95 = Descriptive.Quantile(shuffled, 0.95),
            P = (shuffled.Count(best => best >= observed) + 1.0) / (permutations + 1),
        };

        double Best(int[] owners) => sets.Max(set => Hits(set.Forward, set.Backward, owners)) / (2.0 * people);
    }

    /// <summary>The right choices in both directions, if each scan of the second visit belongs to its entry in <paramref name="owners"/>.</summary>
    private static int Hits(int[] forward, int[] backward, int[] owners)
    {
        int hits = 0;
        for (int i = 0; i < owners.Length; i++)
        {
            hits += owners[forward[i]] == i ? 1 : 0;
            hits += backward[i] == owners[i] ? 1 : 0;
        }

        return hits;
    }
}
