using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>Turns the best partitions into fits: each cluster's networks, then each subject's losses and time courses.</summary>
internal static class Finishing
{
    /// <summary>Values of maps that are projected in one pass over the samples.</summary>
    private const long PassValues = 4 << 20;

    /// <summary>What the fits of <paramref name="models"/> hold, with the room to make them.</summary>
    public static long Bytes(StudyShape shape, IReadOnlyList<ModelSize> models, int starts, int threads)
    {
        long largest = models.Max(model => (long)model.Components * model.Clusters),
            components = models.Max(model => model.Components);
        long kept = models.Sum(model =>
            (model.Components * ((model.Clusters * (long)shape.Variables) + shape.TotalTimes))
            + ((2L * starts) + model.Clusters) * shape.Subjects
        );
        long passing =
            Math.Min(
                models.Sum(model => (long)model.Components * model.Clusters),
                Math.Max(largest, PassValues / shape.Variables)
            ) * shape.TotalTimes;
        return sizeof(double) * (kept + passing + (threads * 6 * components * shape.Variables));
    }

    public static async Task<ClusterwiseFit[]> RunAsync(
        SearchSpace space,
        IReadOnlyList<ModelSize> models,
        IReadOnlyList<Found> found,
        Rotation rotation
    )
    {
        int[][] partitions = [.. found.Select(best => Partitions.Canonical(best.Partition))];
        Networks[][] networks = await NetworksAsync(space, models, partitions, rotation);
        var fits = new List<ClusterwiseFit>();
        while (fits.Count < models.Count)
        {
            space.Job.Report("Time courses", fits.Count, models.Count);
            long values = 0;
            var batch = networks
                .Skip(fits.Count)
                .TakeWhile((own, k) => (values += own.Sum(n => (long)n.Maps.Values.Length)) <= PassValues || k == 0)
                .ToArray();
            var projections = await Projection.RunAsync(
                space.Job,
                space.Problem.Preprocessing,
                [.. batch.SelectMany(own => own).Select(own => own.Maps)]
            );
            int first = 0;
            foreach (var own in batch)
            {
                int m = fits.Count;
                fits.Add(
                    new ClusterwiseFit(
                        models[m],
                        Partitions.FromOne(partitions[m]),
                        own,
                        Matrix.Create(projections.Length, own.Length, (subject, r) =>
                            projections[subject].Loss(first + r, own[r].Maps.Rows)
                        ),
                        space.SumsOfSquares,
                        [
                            .. projections.Select(
                                (projection, subject) => projection.TimeCourses[first + partitions[m][subject]]
                            ),
                        ],
                        found[m].Starts,
                        found[m].Starts.Count(start => start.Loss <= found[m].Loss + space.Resolution)
                    )
                    {
                        Search = found[m].Summary,
                    }
                );
                first += own.Length;
            }
        }

        return [.. fits];
    }

    /// <summary>The networks of each model's clusters. A cluster that several models share is solved once.</summary>
    public static async Task<Networks[][]> NetworksAsync(
        SearchSpace space,
        IReadOnlyList<ModelSize> models,
        int[][] partitions,
        Rotation rotation
    )
    {
        MemberSet[][] clusters = [.. partitions.Select((partition, m) => MemberSet.Of(partition, models[m].Clusters))];
        var wanted = clusters
            .SelectMany((own, m) => own.Select(members => (Members: members, models[m].Components)))
            .Distinct()
            .GroupBy(cluster => cluster.Members, cluster => cluster.Components)
            .ToArray();
        int total = wanted.Sum(cluster => cluster.Count());
        var networks = new Dictionary<(MemberSet, int), Networks>();
        space.Job.Report("Networks", 0, total);
        await Task.WhenAll(
            wanted
                .OrderByDescending(cluster => cluster.Sum())
                .Select(async cluster =>
                {
                    foreach (
                        var (components, own) in cluster.Zip(
                            await space.Solver.FinishAsync(cluster.Key, [.. cluster], rotation)
                        )
                    )
                    {
                        networks[(cluster.Key, components)] = own;
                    }

                    space.Job.Report("Networks", networks.Count, total);
                })
        );
        return
        [
            .. clusters.Select((own, m) => own.Select(members => networks[(members, models[m].Components)]).ToArray()),
        ];
    }
}
