namespace Cica.Methods.Clusterwise;

/// <summary>Fits models to subsets of the subjects. All the subsets share one Gram or one set of covariances.</summary>
internal static class SubsetFits
{
    /// <summary>Refuses a fit that the whole study, or its smallest subset, cannot carry.</summary>
    public static void Validate(ClusterwiseAnalysis fit, StudyShape study, int smallestSubset)
    {
        fit.Validate(study);
        if (fit.Starts.User.Count > 0 || fit.Search.SubjectRank is not null)
        {
            throw new InputException(
                "Refits on subsets of the subjects take neither --user-starts nor --subject-rank. Leave them out."
            );
        }

        if (fit.Models.Max(model => model.Clusters) > smallestSubset)
        {
            throw new InputException(
                $"Each refit has only {smallestSubset} of the {study.Subjects} subjects, too few for {fit.Models.Max(model => model.Clusters)} clusters. "
                    + "Ask for fewer clusters, or for larger subsets."
            );
        }
    }

    /// <returns>For each subset and model, a partition of all the subjects in which those left out have the label -1.</returns>
    public static async Task<(SearchSpace Space, int[][][] Partitions)> RunAsync(
        IJob job,
        ClusterwiseAnalysis fit,
        IReadOnlyList<int[]> subsets
    )
    {
        var space = await SearchSpace.OpenAsync(job, fit.PlanRoutes(job.Study, job.Resources).Search.Problem);
        int[] components = fit.RationalComponents;
        Matrix[] distances =
            components.Length > 0 ? await SubjectDistances.ComputeAsync(job, fit.Preprocessing, components) : [];
        var tasks = new List<SearchTask>();
        foreach (var (index, subset) in subsets.Index())
        {
            var geometry = await job.RunAsync(
                [
                    .. components.Zip(
                        distances,
                        (count, all) =>
                            new GeometryStep(count, all.SelectRows(subset).SelectColumns(subset), fit.Starts.Rational)
                    ),
                ]
            );
            var starts = new StartSet(fit.Starts, subset.Length, fit.Seed);
            tasks.AddRange(
                fit.Models.Select(model => new SearchTask(
                    $"subset {index}/{model.Name}",
                    model,
                    [
                        .. starts
                            .For(model, geometry)
                            .Select(start =>
                                start with
                                {
                                    Partition = Widen(start.Partition, subset, job.Study.Subjects),
                                }
                            ),
                    ]
                ))
            );
        }

        var found = await new ModelSearch(space, fit.Search, fit.Seed).RunAsync(tasks);
        return (space, [.. found.Select(best => best.Partition).Chunk(fit.Models.Count)]);
    }

    private static int[] Widen(int[] labels, int[] subset, int subjects)
    {
        int[] all = [.. Enumerable.Repeat(-1, subjects)];
        foreach (var (subject, label) in subset.Zip(labels))
        {
            all[subject] = label;
        }

        return all;
    }
}
