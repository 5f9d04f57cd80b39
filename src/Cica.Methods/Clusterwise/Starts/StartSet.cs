using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>A start, with labels from 0.</summary>
internal sealed record NamedStart(string Name, int[] Partition);

/// <summary>The starts of each model.</summary>
internal sealed class StartSet(StartOptions options, int subjects, long seed)
{
    private readonly Dictionary<int, int[][]> _random = [];

    /// <summary>A linkage as R's hclust names it.</summary>
    public static string NameOf(Linkage linkage) =>
        linkage switch
        {
            Linkage.WardD => "ward.D",
            Linkage.WardD2 => "ward.D2",
            _ => linkage.ToString().ToLowerInvariant(),
        };

    /// <summary>Random starts first, which are the same for any number of components; then rational, pseudo-rational and the user's.</summary>
    /// <param name="model">The model.</param>
    /// <param name="geometry">The subjects' dendrograms under the options' linkages, at each number of components.</param>
    public IReadOnlyList<NamedStart> For(ModelSize model, IReadOnlyList<SubjectGeometry> geometry)
    {
        if (model.Clusters == 1)
        {
            return [new NamedStart("all", new int[subjects])];
        }

        int[][] random = Random(model.Clusters);
        var starts = random
            .Take(options.Random)
            .Select((partition, k) => new NamedStart($"random {k + 1}", partition))
            .ToList();
        var seen = starts.Select(start => ModelSearch.Signature(start.Partition)).ToHashSet();
        var spare = new Queue<NamedStart>(
            random.Select((partition, k) => new NamedStart($"random {k + 1}", partition)).Skip(options.Random)
        );
        foreach (
            var start in Rational(
                model,
                geometry.FirstOrDefault(subjects => subjects.Components == model.Components)?.Dendrograms ?? []
            )
        )
        {
            // A duplicate would teach nothing, so a random start takes its place.
            var chosen = start;
            while (chosen is not null && !seen.Add(ModelSearch.Signature(chosen.Partition)))
            {
                chosen = spare.TryDequeue(out var other)
                    ? other with
                    {
                        Name = $"{other.Name} (for {start.Name})",
                    }
                    : null;
            }

            starts.AddRange(chosen is null ? [] : [chosen]);
        }

        var own = options.User.Where(start => start.Partition.Max() == model.Clusters);
        return
        [
            .. starts,
            .. own.Select(start => new NamedStart(start.Name, [.. start.Partition.Select(label => label - 1)])),
        ];
    }

    /// <summary>The rational starts, then the pseudo-rational ones, duplicates included.</summary>
    public IEnumerable<NamedStart> Rational(ModelSize model, IReadOnlyList<Dendrogram> trees)
    {
        NamedStart[] rational =
        [
            .. options.Rational.Zip(trees, (linkage, tree) =>
                new NamedStart(NameOf(linkage), tree.Cut(model.Clusters))
            ),
        ];
        return rational.Concat(rational.SelectMany(start => Pseudo(start, model)));
    }

    private int[][] Random(int clusters)
    {
        int needed = options.Count - options.User.Count;
        return _random.TryGetValue(clusters, out int[][]? drawn)
            ? drawn
            : _random[clusters] = [.. RandomStarts.Draw(subjects, clusters, options.Random, seed).Take(needed)];
    }

    private IEnumerable<NamedStart> Pseudo(NamedStart rational, ModelSize model) =>
        from share in options.Pseudo
        from repeat in Enumerable.Range(1, options.PseudoRepeats)
        let name = FormattableString.Invariant($"{rational.Name} pseudo {share} #{repeat}")
        let random = new RandomStream(seed, name, model.Components, model.Clusters)
        select new NamedStart(name, RandomStarts.Perturb(rational.Partition, model.Clusters, share, random));
}
