using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>One model's search while it is under way.</summary>
internal sealed record Lineage(SearchTask Task, Population Population, List<StartOutcome> Outcomes)
{
    /// <summary>The results of other models that this one has tried already.</summary>
    public HashSet<Optimum> Adopted { get; } = [];

    public static Lineage From(SearchTask task, Descent[] als, Optimum?[] descents, double resolution)
    {
        var population = new Population(resolution, task.Model.Clusters);
        Optimum[] results = [.. descents.OfType<Optimum>()];
        population.AddStarts(results.Length > 0 ? results : [new Optimum(als[0].Partition, als[0].Loss, 0)]);
        var outcomes = task.Starts.Select((start, s) => StartOutcome.Of(start.Name, als[s], descents[s]));
        return new Lineage(task, population, [.. outcomes]);
    }
}

/// <summary>
/// Crosses each model's best results, a generation at a time, until its search has settled. All the models advance
/// together, so that they share waves and each can start from what its neighbours in the grid have found.
/// </summary>
internal sealed class Generations(
    SearchSpace space,
    IReadOnlyList<Lineage> all,
    long seed,
    SearchCost cost,
    SearchProgress progress
)
{
    public const int Children = 8;

    private readonly Lineage[] _lineages = [.. all.Where(lineage => lineage.Task.Model.Clusters > 1)];
    private int _generation;

    /// <param name="further">Generations to add for every model, whether it has settled or not.</param>
    public async Task RunAsync(int further)
    {
        while (true)
        {
            var allowed = Array.FindAll(_lineages, lineage => DescentsAllowed(lineage) > 0);
            Child[][] children =
            [
                .. _lineages.Select(lineage =>
                    allowed.Contains(lineage) ? Breed(lineage, lineage.Population.DescentsToSettle > 0) : []
                ),
            ];
            if (children.All(own => own.Length == 0))
            {
                break;
            }

            progress.Expect(allowed.Select(lineage => (lineage.Task.Model, DescentsExpected(lineage))), further);
            await DescendAsync(children);
        }

        for (int round = 1; round <= further && _lineages.Length > 0; round++)
        {
            progress.Expect([], further - round + 1);
            var results = await DescendAsync([.. _lineages.Select(lineage => Breed(lineage, cross: true))]);
            foreach (var (lineage, own) in _lineages.Zip(results))
            {
                lineage.Outcomes.Add(StartOutcome.Of($"search {round}", own.MinBy(result => result.Loss)!));
            }
        }
    }

    private int DescentsAllowed(Lineage lineage) => (cost.MostGenerations(lineage.Task.Model) - _generation) * Children;

    private double DescentsExpected(Lineage lineage) =>
        Math.Min(SearchCost.Restarts * lineage.Population.DescentsToSettle, DescentsAllowed(lineage));

    private Child[] Breed(Lineage lineage, bool cross)
    {
        var model = lineage.Task.Model;
        var random = new RandomStream(seed, $"{lineage.Task.Key}/generation", _generation);
        var neighbours = Neighbours(lineage).ToArray();
        var children = new List<Child>();
        foreach (var neighbour in neighbours)
        {
            if (lineage.Adopted.Add(neighbour.Population.Best))
            {
                children.Add(Crossing.Adopt(NextKey(), model, neighbour.Population.Best.Partition, random));
            }
        }

        while (cross && children.Count < Children)
        {
            bool abroad = neighbours.Length > 0 && random.Uniform() < 0.3;
            var mate = abroad ? neighbours[random.Next(neighbours.Length)] : lineage;
            children.Add(Crossing.Cross(NextKey(), model, Parent(lineage, random), Parent(mate, random), random));
        }

        return [.. children];

        string NextKey() => $"{lineage.Task.Key}/generation {_generation}/child {children.Count}";
    }

    /// <summary>The better of two that are drawn at random.</summary>
    private static int[] Parent(Lineage lineage, RandomStream random)
    {
        var members = lineage.Population.Members;
        return members[Math.Min(random.Next(members.Count), random.Next(members.Count))].Partition;
    }

    /// <summary>The models next to this one in the grid, along either of its axes.</summary>
    private IEnumerable<Lineage> Neighbours(Lineage lineage)
    {
        var (components, clusters) = lineage.Task.Model;
        var group = _lineages.Where(other => other.Task.Group == lineage.Task.Group).ToArray();
        return
        [
            .. Beside(group.Where(other => other.Task.Model.Clusters == clusters), model => model.Components),
            .. Beside(group.Where(other => other.Task.Model.Components == components), model => model.Clusters),
        ];

        IEnumerable<Lineage> Beside(IEnumerable<Lineage> line, Func<ModelSize, int> size)
        {
            var sorted = line.OrderBy(other => size(other.Task.Model)).ToList();
            int place = sorted.IndexOf(lineage);
            return sorted.Where((_, index) => Math.Abs(index - place) == 1);
        }
    }

    /// <summary>Makes one generation's descents, and gives each model its results.</summary>
    private async Task<Optimum[][]> DescendAsync(Child[][] children)
    {
        var goals = _lineages.Zip(children).SelectMany(own => own.Second.Select(_ => own.First.Population.LossToReach));
        var optima = await DescendAsync([.. children.SelectMany(own => own)], [.. goals]);
        var results = new Optimum[children.Length][];
        int first = 0;
        foreach (var (index, lineage) in _lineages.Index())
        {
            results[index] = optima[first..(first + children[index].Length)];
            first += children[index].Length;
            foreach (var result in results[index])
            {
                lineage.Population.Add(result);
            }
        }

        _generation++;
        return results;
    }

    /// <summary>Placing a child takes two waves, so only those are placed whose results are not in the checkpoint.</summary>
    private async Task<Optimum[]> DescendAsync(Child[] children, double[] goals)
    {
        var optima = Array.ConvertAll(children, child => space.Job.Recall<Optimum>(child.Key));
        int[] open = [.. Enumerable.Range(0, children.Length).Where(index => optima[index] is null)];
        var placed = await Crossing.PlaceAsync(space, Array.ConvertAll(open, index => children[index]));
        KeyedStart[] starts = [.. placed.Zip(open, (start, index) => start with { LossToReach = goals[index] })];
        foreach (
            var (index, optimum) in open.Zip(await BatchDescent.RunAsync(space, starts, progress.Descending(starts)))
        )
        {
            optima[index] = optimum;
        }

        return optima!;
    }
}
