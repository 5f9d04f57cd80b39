using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>Random partitions, and random changes to partitions.</summary>
internal static class RandomStarts
{
    private const double Unlike = 0.2;
    private const int ComparedWith = 100;
    private const int Draws = 100;

    /// <summary>
    /// Distinct partitions without end, or all that exist if they are no more than <paramref name="needed"/>. They have
    /// near-equal sizes, and an adjusted Rand index below 0.2 with the latest hundred, for as long as that can be had.
    /// </summary>
    public static IEnumerable<int[]> Draw(int subjects, int clusters, int needed, long seed) =>
        Count(subjects, clusters) <= needed ? All([], subjects, clusters) : Distinct(subjects, clusters, seed);

    /// <summary>Sends ceil(share N) subjects to another cluster each, leaving no cluster empty and no negative label changed.</summary>
    public static int[] Perturb(int[] partition, int clusters, double share, RandomStream random)
    {
        int[] result = [.. partition],
            subjects = [.. random.Permutation(partition.Length).Where(subject => partition[subject] >= 0)];
        int[] sizes = Partitions.Sizes([.. subjects.Select(subject => partition[subject])], clusters);

        // 0.1 * 30 is a hair above 3 in binary.
        int left = (int)Math.Ceiling((share * subjects.Length) - 1e-9);
        foreach (int subject in subjects.Where(subject => left > 0 && sizes[result[subject]] > 1))
        {
            sizes[result[subject]]--;
            result[subject] = (result[subject] + 1 + random.Next(clusters - 1)) % clusters;
            sizes[result[subject]]++;
            left--;
        }

        return result;
    }

    private static IEnumerable<int[]> Distinct(int subjects, int clusters, long seed)
    {
        var earlier = new List<int[]>();
        var seen = new HashSet<string>();
        bool unlike = true,
            even = true;
        double existing = Count(subjects, clusters);
        while (earlier.Count < existing)
        {
            var random = new RandomStream(seed, "random start", clusters, earlier.Count);
            int[] start;
            int draws = 0;
            do
            {
                draws++;
                (unlike, even) = (unlike && draws <= Draws, even && draws <= 2 * Draws);
                start =
                [
                    .. Enumerable
                        .Range(0, subjects)
                        .Select(i => even || i < clusters ? i % clusters : random.Next(clusters)),
                ];
                random.Shuffle(start.AsSpan());
            } while (
                (
                    unlike
                    && earlier
                        .TakeLast(ComparedWith)
                        .Any(other => Math.Abs(Partitions.AdjustedRandIndex(start, other)) >= Unlike)
                ) || !seen.Add(ModelSearch.Signature(start))
            );

            earlier.Add(start);
            yield return start;
        }
    }

    /// <summary>The Stirling number of the second kind, which overflows to infinity without harm.</summary>
    private static double Count(int subjects, int clusters)
    {
        var ways = new double[clusters + 1];
        ways[0] = 1;
        for (int placed = 0; placed < subjects; placed++)
        {
            for (int r = clusters; r >= 0; r--)
            {
                ways[r] = r == 0 ? 0 : (r * ways[r]) + ways[r - 1];
            }
        }

        return ways[clusters];
    }

    private static IEnumerable<int[]> All(int[] first, int subjects, int clusters)
    {
        int used = first.Length == 0 ? 0 : first.Max() + 1,
            left = subjects - first.Length;
        return left < clusters - used ? []
            : left == clusters - used
                ?
                [
                    [.. first, .. Enumerable.Range(used, left)],
                ]
            : clusters == 1 ? [new int[subjects]]
            : Enumerable
                .Range(0, Math.Min(used + 1, clusters))
                .SelectMany(label => All([.. first, label], subjects, clusters));
    }
}
