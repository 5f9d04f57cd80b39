namespace Cica.Methods.Clusterwise;

/// <summary>A subject's move to another cluster, and by how much that alone would lower the loss.</summary>
internal readonly record struct Move(int Subject, int Target, double Gain);

/// <summary>Batches of moves. Partitions have labels from 0, and a negative one leaves a subject out.</summary>
internal static class Moves
{
    /// <summary>Each subject's best move where that gains more than <paramref name="least"/>, greatest gain first.</summary>
    /// <param name="partition">Where the subjects are.</param>
    /// <param name="worth">For each cluster, what each subject is worth to it; NaN rules a move out.</param>
    /// <param name="least">The gain that counts as none.</param>
    public static Move[] Gaining(int[] partition, IReadOnlyList<double[]> worth, double least)
    {
        var moves = new List<Move>();
        for (int subject = 0; subject < partition.Length; subject++)
        {
            int home = partition[subject];
            if (home < 0)
            {
                continue;
            }

            var best = new Move(subject, home, 0);
            for (int target = 0; target < worth.Count; target++)
            {
                double gain = worth[target][subject] - worth[home][subject];
                if (gain > best.Gain + least)
                {
                    best = new Move(subject, target, gain);
                }
            }

            if (best.Target != home)
            {
                moves.Add(best);
            }
        }

        // Gains are compared in steps of the least, so that rounding does not decide between subjects who are alike.
        return [.. moves.OrderByDescending(move => Math.Round(move.Gain / least))];
    }

    /// <summary>Makes the moves in turn, but for any that would empty a cluster.</summary>
    public static int[] Apply(int[] partition, IEnumerable<Move> moves)
    {
        int[] moved = [.. partition];
        var sizes = partition.CountBy(label => label).ToDictionary();
        foreach (var (subject, target, _) in moves)
        {
            if (sizes[moved[subject]] > 1)
            {
                sizes[moved[subject]]--;
                sizes[target]++;
                moved[subject] = target;
            }
        }

        return moved;
    }

    /// <summary>The number of subjects whose labels differ.</summary>
    public static int Between(int[] first, int[] second) =>
        first.Where((label, subject) => label != second[subject]).Count();
}
