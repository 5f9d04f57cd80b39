namespace Cica.Methods.Clusterwise;

/// <summary>
/// Takes a partition to one that no single move improves. A descent trusts the estimated worths; here every move that
/// would gain if they were wrong by their whole doubt is tried by solving its clusters again, roughly at first, until
/// it is ruled out or known exactly.
/// </summary>
/// <param name="space">The subjects as they are.</param>
/// <param name="model">The model.</param>
/// <param name="stepped">Told whenever some moves have been tried.</param>
internal sealed class ExactFinish(SearchSpace space, ModelSize model, Action stepped)
{
    /// <summary>The doubts are widened until they are this many times the largest error that has been seen.</summary>
    private const double Safety = 2;

    /// <summary>A first solve may stop once it has cut the estimate's doubt to this share. That rules most moves out.</summary>
    private const double FirstLeeway = 0.25;

    private readonly Dictionary<Standing, SolvedWorth> _solved = [];
    private readonly Dictionary<ClusterQuery, ClusterScore> _scores = [];
    private double _widening = 1;

    /// <param name="start">Labels from 0; a negative one leaves a subject out.</param>
    public async Task<Optimum> RunAsync(int[] start)
    {
        var best = new Optimum(start, await space.LossAsync(model, start), 0);
        while (true)
        {
            var batch = Moves.Gaining(best.Partition, await ConfirmAsync(best.Partition), space.Resolution);
            if (await MoveAsync(best, batch) is not { } better)
            {
                return best;
            }

            best = better;
        }
    }

    /// <summary>Moves gain one by one, but not always together: then the better half is tried, and so on.</summary>
    private async Task<Optimum?> MoveAsync(Optimum from, Move[] batch)
    {
        for (int count = batch.Length; count > 0; count /= 2)
        {
            int[] moved = Moves.Apply(from.Partition, batch[..count]);
            double loss = await space.LossAsync(model, moved);
            if (loss < from.Loss)
            {
                return new Optimum(moved, loss, from.Moves + Moves.Between(from.Partition, moved));
            }
        }

        return null;
    }

    /// <summary>For each cluster, the exact worth of every subject that gains by joining or leaving it; NaN for most others.</summary>
    private async Task<double[][]> ConfirmAsync(int[] partition)
    {
        var clusters = ClusterQuery.Of(partition, model);
        foreach (var (cluster, score) in await space.ScoresAsync(clusters))
        {
            _scores[cluster] = score;
        }

        while (true)
        {
            var unsure = Unsure(partition, clusters).Distinct().ToLookup(own => own.Cluster, own => own.Subject);
            if (unsure.Count == 0)
            {
                return Array.ConvertAll(clusters, ExactWorths);
            }

            await Task.WhenAll(unsure.Select(subjects => SolveAsync(subjects.Key, [.. subjects])));
        }
    }

    /// <summary>For each move that might gain and is not yet known exactly, the side of it that is known least.</summary>
    private IEnumerable<Standing> Unsure(int[] partition, ClusterQuery[] clusters)
    {
        foreach (var (subject, home) in partition.Index())
        {
            if (home < 0 || clusters[home].Members.Count == 1)
            {
                continue;
            }

            var here = new Standing(clusters[home], subject);
            foreach (var target in clusters.Where((_, r) => r != home))
            {
                var there = new Standing(target, subject);
                var (lost, lostDoubt) = Known(here);
                var (gained, gainedDoubt) = Known(there);
                double doubt = lostDoubt + gainedDoubt;
                if (doubt > 0 && gained - lost + doubt > -space.Resolution)
                {
                    yield return lostDoubt > gainedDoubt ? here : there;
                }
            }
        }
    }

    private SolvedWorth Known(Standing standing)
    {
        var score = _scores[standing.Cluster];
        return _solved.GetValueOrDefault(standing)
            ?? new SolvedWorth(score.Worth[standing.Subject], _widening * score.Doubt[standing.Subject]);
    }

    private double[] ExactWorths(ClusterQuery cluster) =>
        [
            .. Enumerable
                .Range(0, space.SumsOfSquares.Length)
                .Select(subject => Known(new Standing(cluster, subject)))
                .Select(known => known.Doubt == 0 ? known.Worth : double.NaN),
        ];

    private async Task SolveAsync(ClusterQuery cluster, int[] subjects)
    {
        var score = _scores[cluster];
        var changes = Array.ConvertAll(subjects, subject =>
        {
            bool isFirst = !_solved.ContainsKey(new(cluster, subject)) && double.IsFinite(score.Doubt[subject]);
            return new Change(subject, isFirst ? FirstLeeway * score.Doubt[subject] : 0);
        });
        foreach (var (subject, solved) in subjects.Zip(await space.Solver.SolveWorthsAsync(cluster, changes)))
        {
            _solved[new(cluster, subject)] = solved;
            double error = Math.Abs(solved.Worth - score.Worth[subject]);
            _widening = Math.Max(_widening, Safety * error / (score.Doubt[subject] + space.Resolution));
        }

        stepped();
    }

    /// <summary>A subject in relation to a cluster, as a member or an outsider.</summary>
    private readonly record struct Standing(ClusterQuery Cluster, int Subject);
}
