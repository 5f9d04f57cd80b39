using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>The result of a <see cref="StabilityAnalysis"/>.</summary>
/// <param name="Jaccard">For each cluster, the mean over subsamples of its best Jaccard index with a refitted cluster.</param>
/// <param name="Consensus">Subjects x subjects: the share of the subsamples holding both in which they shared a cluster; NaN if none did.</param>
public sealed record StabilityResult(double[] Jaccard, Matrix Consensus);

/// <summary>
/// Refits a model on subsamples of the subjects, to see which of its clusters come back (Hennig 2007). Slices of a
/// continuum come back too, so this can speak against clusters, but not for them.
/// </summary>
/// <param name="Fit">The fit to repeat, with one model.</param>
/// <param name="Partition">That model's partition of all the subjects, counted from 1.</param>
/// <param name="Subsamples">The number of refits.</param>
/// <param name="Share">The share of the subjects in each.</param>
public sealed record StabilityAnalysis(
    ClusterwiseAnalysis Fit,
    int[] Partition,
    int Subsamples = 20,
    double Share = 0.8
) : Analysis<StabilityResult>
{
    internal override string Command => "stability";

    internal override void Validate(StudyShape study)
    {
        InputException.ThrowIfBelow(Subsamples, 1, "--subsamples");
        if (Share is not (> 0 and < 1) || Fit.Models is not [{ Clusters: > 1 and var clusters }])
        {
            throw new InputException(
                "Stability needs one model with two or more clusters, and a --share between 0 and 1."
            );
        }

        SubsetFits.Validate(Fit, study, Size(study.Subjects));
        new StartOptions { User = [new UserStart("partition", Partition)] }.Validate(study.Subjects, [clusters]);
    }

    internal override JobPlan Plan(StudyShape study, Resources resources)
    {
        var plan = Fit.Plan(study, resources);
        return plan with { Seconds = Subsamples * plan.Seconds };
    }

    internal override async Task<StabilityResult> RunAsync(IJob job)
    {
        int subjects = job.Study.Subjects,
            clusters = Fit.Models[0].Clusters;
        int[][] subsets =
        [
            .. Enumerable
                .Range(0, Subsamples)
                .Select(k =>
                    new RandomStream(Seed, "subsample", k).Permutation(subjects)[..Size(subjects)].Order().ToArray()
                ),
        ];
        int[][] refits =
        [
            .. (await SubsetFits.RunAsync(job, Fit with { Seed = Seed }, subsets)).Partitions.Select(models =>
                models[0]
            ),
        ];
        double[] jaccard =
        [
            .. Enumerable
                .Range(1, clusters)
                .Select(cluster =>
                    refits
                        .Select(refit =>
                            (
                                Refit: refit,
                                Members: Partitions
                                    .Members(Partition, cluster)
                                    .Where(subject => refit[subject] >= 0)
                                    .ToArray()
                            )
                        )
                        .Where(seen => seen.Members.Length > 0)
                        .Select(seen =>
                            Enumerable
                                .Range(0, clusters)
                                .Max(r => Jaccard(seen.Members, Partitions.Members(seen.Refit, r)))
                        )
                        .DefaultIfEmpty(double.NaN)
                        .Average()
                ),
        ];
        return new StabilityResult(
            jaccard,
            Matrix.Create(subjects, subjects, (i, j) =>
                (double)refits.Count(refit => refit[i] >= 0 && refit[i] == refit[j])
                / refits.Count(refit => refit[i] >= 0 && refit[j] >= 0)
            )
        );
    }

    private static double Jaccard(int[] a, int[] b) => (double)a.Intersect(b).Count() / a.Union(b).Count();

    private int Size(int subjects) => Math.Min(subjects - 1, (int)Math.Round(Share * subjects));
}
