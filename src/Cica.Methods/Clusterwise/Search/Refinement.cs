namespace Cica.Methods.Clusterwise;

/// <summary>A partition that no single move improves.</summary>
internal sealed record Refined(int[] Partition, double Loss, int Moves);

/// <summary>
/// Moves one subject at a time by the exact change in loss, with both clusters solved again, as Hartigan's method does
/// for k-means. ALS judges a subject by a subspace that the subject helped to make, and so stops too early.
/// </summary>
/// <remarks>
/// Subjects are visited in turn, and each takes its best move if that gains. Bounds only spare the solves that could not
/// gain, and looking ahead only saves messages, so neither changes the result.
/// </remarks>
internal sealed class Refinement
{
    /// <summary>Subjects whose moves are solved together. The work on those after a successful move is lost.</summary>
    private const int MostTriedAtOnce = 8;

    private readonly SearchSpace _space;
    private readonly int[] _partition;
    private readonly ClusterQuery[] _clusters;

    private Refinement(SearchSpace space, ModelSize model, int[] start)
    {
        (_space, _partition) = (space, [.. start]);
        _clusters =
        [
            .. MemberSet.Of(start, model.Clusters).Select(members => new ClusterQuery(members, model.Components)),
        ];
    }

    /// <param name="space">The study.</param>
    /// <param name="model">The model.</param>
    /// <param name="start">Labels from 0; a negative one leaves a subject out.</param>
    /// <param name="progress">Told what share of the subjects have stayed since the last move.</param>
    public static async Task<Refined> RunAsync(
        SearchSpace space,
        ModelSize model,
        int[] start,
        Action<double>? progress = null
    )
    {
        var refinement = new Refinement(space, model, start);
        int subjects = start.Length,
            moves = 0;

        // The longer nobody has moved, the further ahead it pays to look.
        for (int next = 0, stayed = 0; stayed < subjects && model.Clusters > 1;)
        {
            int count = Math.Min(Math.Min(subjects - next, subjects - stayed), Math.Max(4, stayed));
            int? mover = await refinement.MoveFirstAsync(Enumerable.Range(next, count));
            (moves, stayed) = mover is null ? (moves, stayed + count) : (moves + 1, 0);
            next = (mover + 1 ?? next + count) % subjects;
            progress?.Invoke((double)stayed / subjects);
        }

        return new Refined(refinement._partition, await space.LossAsync(model, refinement._partition), moves);
    }

    /// <summary>Moves the first of <paramref name="subjects"/> that gains by it, and returns that subject.</summary>
    private async Task<int?> MoveFirstAsync(IEnumerable<int> subjects)
    {
        var free = subjects.Where(subject =>
            _partition[subject] >= 0 && _clusters[_partition[subject]].Members.Count > 1
        );
        var screened = await Task.WhenAll(
            free.GroupBy(_space.Job.Study.SliceOf).Select(slice => ScreenAsync([.. slice]))
        );
        Candidate[] candidates = [.. screened.SelectMany(slice => slice)];
        for (
            int first = 0, count = 1;
            first < candidates.Length;
            first += count, count = Math.Min(2 * count, MostTriedAtOnce)
        )
        {
            var tried = candidates[first..Math.Min(first + count, candidates.Length)];
            var changes = await Task.WhenAll(_clusters.Select((_, r) => TryAsync(r, tried)));
            foreach (var (subject, targets) in tried)
            {
                int from = _partition[subject],
                    to = from;
                double best = 0;
                foreach (int target in targets)
                {
                    double gain = changes[from][subject] + changes[target][subject];
                    (to, best) = gain > best + _space.Resolution ? (target, gain) : (to, best);
                }

                if (to != from)
                {
                    Move(subject, from, to);
                    return subject;
                }
            }
        }

        return null;
    }

    private async Task<IEnumerable<Candidate>> ScreenAsync(int[] subjects)
    {
        var bounds = await _space.Solver.BoundMovesAsync(_clusters, subjects);
        return from i in Enumerable.Range(0, subjects.Length)
               let own = _partition[subjects[i]]
               let targets = Enumerable
                   .Range(0, _clusters.Length)
                   .Where(r => r != own && bounds[own, i] + bounds[r, i] > 0)
                   .ToArray()
               where targets.Length > 0
               select new Candidate(subjects[i], targets);
    }

    private async Task<Dictionary<int, double>> TryAsync(int cluster, Candidate[] candidates)
    {
        int[] subjects =
        [
            .. candidates
                .Where(c => _partition[c.Subject] == cluster || c.Targets.Contains(cluster))
                .Select(c => c.Subject),
        ];
        return subjects
            .Zip(subjects.Length == 0 ? [] : await _space.Solver.TryMovesAsync(_clusters[cluster], subjects))
            .ToDictionary();
    }

    private void Move(int subject, int from, int to)
    {
        _partition[subject] = to;
        foreach (int r in (ReadOnlySpan<int>)[from, to])
        {
            _clusters[r] = _clusters[r] with
            {
                Members = _clusters[r].Members.Toggle(subject),
                Parent = _clusters[r].Members,
            };
        }
    }

    private sealed record Candidate(int Subject, int[] Targets);
}
