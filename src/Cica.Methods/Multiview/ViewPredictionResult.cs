using Cica.Numerics;

namespace Cica.Methods.Multiview;

/// <summary>Where some subjects belong in one view of a fit.</summary>
public sealed record ViewAssignment
{
    /// <summary>
    /// Subjects x (clusters + 1), the last column for a new cluster. The difference of two scores in a row is that of the
    /// log posterior with the subject in either place.
    /// </summary>
    public required Matrix Scores { get; init; }

    /// <summary>The number of clusters that were fitted.</summary>
    public int Clusters => Scores.Columns - 1;

    /// <summary>Each subject's most probable cluster, counted from 1. One beyond <see cref="Clusters"/> means a new cluster of its own.</summary>
    public int[] Partition() =>
        [.. Enumerable.Range(0, Scores.Rows).Select(subject => Ranking.IndexOfGreatest(Scores.Row(subject)) + 1)];

    /// <summary>The scores as probabilities, which add up to 1 in each row. They take the fitted model as true.</summary>
    public Matrix Probabilities()
    {
        var rows = new double[Scores.Rows][];
        for (int subject = 0; subject < rows.Length; subject++)
        {
            double[] scores = Scores.Row(subject).ToArray();
            double best = scores.Max();
            double[] odds = Array.ConvertAll(scores, score => Math.Exp(score - best));
            double total = odds.Sum();
            rows[subject] = Array.ConvertAll(odds, share => share / total);
        }

        return Matrix.FromRows(rows);
    }
}

/// <summary>The result of a <see cref="ViewPredictionAnalysis"/>.</summary>
public sealed record ViewPredictionResult
{
    /// <summary>One for each view of the fit.</summary>
    public required IReadOnlyList<ViewAssignment> Views { get; init; }
}
