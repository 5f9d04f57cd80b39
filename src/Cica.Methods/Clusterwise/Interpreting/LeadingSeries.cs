using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>
/// The column, among all those of a cluster's members, whose mixing weight on one component is furthest from zero. In a
/// table of days by stocks it is the stock that follows the component most strongly.
/// </summary>
public sealed record LeadingSeries
{
    /// <summary>The model.</summary>
    public required ModelSize Size { get; init; }

    /// <summary>Counted from 1.</summary>
    public required int Cluster { get; init; }

    /// <summary>Counted from 1.</summary>
    public required int Component { get; init; }

    /// <summary>The index of the subject in the study.</summary>
    public required int Subject { get; init; }

    /// <summary>The row of that subject's <see cref="ClusterwiseFit.TimeCourses"/>, counted from 0.</summary>
    public required int Column { get; init; }

    /// <summary>The mixing weight.</summary>
    public required double Weight { get; init; }

    /// <summary>The series as it was read, with a value for each row of the component.</summary>
    public double[] Values { get; init; } = [];

    /// <summary>The series less the mean of the subject's columns, which is what was fitted. Null without centring.</summary>
    public double[]? Centered { get; init; }

    /// <summary>A subject's columns from the strongest on a component to the weakest; both counted from 0.</summary>
    internal static int[] ByStrength(Matrix weights, int component) =>
        Ranking.Descending(Array.ConvertAll(weights.Column(component), Math.Abs));

    /// <summary>One for each component of each cluster of each fit.</summary>
    internal static async Task<LeadingSeries[]> FindAsync(
        IStepRunner job,
        Preprocessing preprocessing,
        IReadOnlyList<ClusterwiseFit> fits
    )
    {
        var wanted =
            from fit in fits
            from cluster in Enumerable.Range(0, fit.Size.Clusters)
            from component in Enumerable.Range(0, fit.Size.Components)
            select Strongest(fit, cluster, component);
        var read = await job.RunAsync([
            .. wanted.GroupBy(series => series.Subject).Select(own => new ReadSeries(preprocessing, [.. own])),
        ]);
        return [.. read.SelectMany(own => own).OrderBy(series => series.Cluster).ThenBy(series => series.Component)];
    }

    private static LeadingSeries Strongest(ClusterwiseFit fit, int cluster, int component)
    {
        var candidates =
            from subject in fit.Members(cluster)
            let column = ByStrength(fit.TimeCourses[subject], component)[0]
            select new LeadingSeries
            {
                Size = fit.Size,
                Cluster = cluster + 1,
                Component = component + 1,
                Subject = subject,
                Column = column,
                Weight = fit.TimeCourses[subject][column, component],
            };
        return candidates.MaxBy(series => Math.Abs(series.Weight))!;
    }

    private sealed record ReadSeries(Preprocessing Preprocessing, LeadingSeries[] Wanted) : Step<LeadingSeries[]>
    {
        internal override int? NearSubject => Wanted[0].Subject;

        internal override LeadingSeries[] Run(StudyData study)
        {
            var samples = study[Wanted[0].Subject];
            var columns = (Preprocessing.Temporal ? samples.Transpose() : samples).ToMatrix();
            double[] means = columns.ColumnMeans();
            return Array.ConvertAll(Wanted, series =>
            {
                double[] values = columns.Row(series.Column).ToArray();
                double[] centered = [.. values.Zip(means, (value, mean) => value - mean)];
                return series with { Values = values, Centered = Preprocessing.Center ? centered : null };
            });
        }
    }
}
