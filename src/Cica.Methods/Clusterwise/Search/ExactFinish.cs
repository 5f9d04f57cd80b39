namespace Cica.Methods.Clusterwise;

/// <summary>
/// Takes a partition to one that no single move improves. A descent trusts the estimated worths; here every move that
/// would gain if they were wrong by their whole doubt is tried by solving both of its clusters again.
/// </summary>
internal sealed class ExactFinish(SearchSpace space, ModelSize model)
{
    /// <summary>The doubts are widened until they are this many times the largest error that has been seen.</summary>
    private const double Safety = 2;

    /// <summary>For each cluster that has been met, the exact worth of each subject; NaN where it has not been needed.</summary>
    private readonly Dictionary<ClusterQuery, double[]> _exact = [];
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

    /// <summary>For each cluster, the exact worth of every subject that might gain by joining or leaving it.</summary>
    private async Task<double[][]> ConfirmAsync(int[] partition)
    {
        var clusters = ClusterQuery.Of(partition, model);
        var found = await space.ScoresAsync(clusters);
        ClusterScore[] scores = [.. clusters.Select(cluster => found[cluster])];
        foreach (var cluster in clusters)
        {
            _exact.TryAdd(cluster, [.. Enumerable.Repeat(double.NaN, partition.Length)]);
        }

        while (true)
        {
            var doubtful = Doubtful(partition, clusters, scores).ToArray();
            var unsolved = doubtful
                .SelectMany(move =>
                    new[] { (Cluster: partition[move.Subject], move.Subject), (Cluster: move.Target, move.Subject) }
                )
                .Distinct()
                .Where(pair => double.IsNaN(_exact[clusters[pair.Cluster]][pair.Subject]))
                .ToLookup(pair => pair.Cluster, pair => pair.Subject);
            if (unsolved.Count == 0)
            {
                return [.. clusters.Select(cluster => _exact[cluster])];
            }

            await Task.WhenAll(
                unsolved.Select(subjects => SolveAsync(clusters[subjects.Key], scores[subjects.Key], [.. subjects]))
            );
        }
    }

    private IEnumerable<Move> Doubtful(int[] partition, ClusterQuery[] clusters, ClusterScore[] scores)
    {
        foreach (var (subject, home) in partition.Index())
        {
            if (home < 0 || clusters[home].Members.Count == 1)
            {
                continue;
            }

            for (int target = 0; target < clusters.Length; target++)
            {
                double gain = scores[target].Worth[subject] - scores[home].Worth[subject];
                double doubt = scores[target].Doubt[subject] + scores[home].Doubt[subject];
                if (target != home && gain + (_widening * doubt) > -space.Resolution)
                {
                    yield return new Move(subject, target, gain);
                }
            }
        }
    }

    private async Task SolveAsync(ClusterQuery cluster, ClusterScore score, int[] subjects)
    {
        double[] worths = await space.Solver.ExactWorthAsync(cluster, subjects);
        foreach (var (subject, worth) in subjects.Zip(worths))
        {
            _exact[cluster][subject] = worth;
            double error = Math.Abs(worth - score.Worth[subject]);
            _widening = Math.Max(_widening, Safety * error / (score.Doubt[subject] + space.Resolution));
        }
    }
}
