using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>How well one number of clusters describes subjects that it has not seen.</summary>
/// <param name="Clusters">The number of clusters.</param>
/// <param name="Loss">The sum of all subjects' held-out losses.</param>
/// <param name="StandardError">The paired standard error of its difference from the least such sum.</param>
public sealed record HeldOutLoss(int Clusters, double Loss, double StandardError);

/// <summary>The result of a <see cref="HeldOutAnalysis"/>.</summary>
/// <param name="Selected">The fewest clusters within one standard error of the best. One cluster means no evidence of subgroups.</param>
/// <param name="Losses">Each number of clusters, rising.</param>
public sealed record HeldOutResult(ModelSize Selected, IReadOnlyList<HeldOutLoss> Losses);

/// <summary>
/// Chooses the number of clusters by cross-validation over subjects. The training loss always falls with more clusters;
/// this one can say that there are none.
/// </summary>
/// <param name="Fit">The fit to repeat in each fold. Its models must have one number of components.</param>
/// <param name="Folds">The number of folds.</param>
public sealed record HeldOutAnalysis(ClusterwiseAnalysis Fit, int Folds = 5) : Analysis<HeldOutResult>
{
    internal override string Command => "held-out";

    internal override void Validate(StudyShape study)
    {
        if (Folds < 2 || Folds > study.Subjects)
        {
            throw new InputException(
                $"--folds is {Folds}, but must be from 2 to the number of subjects, {study.Subjects}."
            );
        }

        SubsetFits.Validate(Fit, study, study.Subjects - ((study.Subjects + Folds - 1) / Folds));
        if (Fit.Models.DistinctBy(model => model.Components).Count() > 1 || Fit.Models.Count < 2)
        {
            throw new InputException(
                "Held-out loss compares numbers of clusters at one number of components. Give one -q, and a range such as -r 1:5."
            );
        }
    }

    internal override JobPlan Plan(StudyShape study, Resources resources)
    {
        var plan = Fit.Plan(study, resources);
        return plan with { Seconds = Folds * plan.Seconds };
    }

    internal override async Task<HeldOutResult> RunAsync(IJob job)
    {
        int subjects = job.Study.Subjects;
        int[] folds = [.. new RandomStream(Seed, "folds").Permutation(subjects).Select(place => place % Folds)];
        var fit = Fit with { Models = [.. Fit.Models.OrderBy(model => model.Clusters)], Seed = Seed };
        var (space, partitions) = await SubsetFits.RunAsync(
            job,
            fit,
            [
                .. Enumerable
                    .Range(0, Folds)
                    .Select(fold => Enumerable.Range(0, subjects).Where(subject => folds[subject] != fold).ToArray()),
            ]
        );
        var losses = new Matrix(fit.Models.Count, subjects);
        for (int fold = 0; fold < Folds; fold++)
        {
            foreach (
                var (m, networks) in (
                    await Finishing.NetworksAsync(space, fit.Models, partitions[fold], Rotation.Evd)
                ).Index()
            )
            {
                int[] held = Partitions.Members(folds, fold);
                foreach (
                    var (subject, projection) in held.Zip(
                        await Projection.RunAsync(job, fit.Preprocessing, [.. networks.Select(own => own.Maps)], held)
                    )
                )
                {
                    losses[m, subject] = CrossedLoss(projection, networks[0].Maps.Rows);
                }
            }
        }

        double[] totals = [.. fit.Models.Select((_, m) => Level1.Sum(losses.Row(m)))];
        int best = Ranking.IndexOfLeast(totals);
        HeldOutLoss[] table =
        [
            .. fit.Models.Select(
                (model, m) =>
                    new HeldOutLoss(
                        model.Clusters,
                        totals[m],
                        Math.Sqrt(subjects)
                            * Descriptive.SampleDeviation(
                                [.. Enumerable.Range(0, subjects).Select(i => losses[m, i] - losses[best, i])]
                            )
                    )
            ),
        ];
        return new HeldOutResult(
            fit.Models[Array.FindIndex(table, row => row.Loss <= totals[best] + row.StandardError)],
            table
        );
    }

    /// <summary>Each half of the time points is scored in the cluster that the other half prefers, so the choice cannot flatter it.</summary>
    private static double CrossedLoss(SubjectProjection subject, int variables)
    {
        int times = subject.TimeCourses[0].Rows;
        double[] Captured(int first, int count) =>
            [
                .. subject.TimeCourses.Select(courses =>
                    variables * courses.View.RowRange(first, count).ColumnSumsOfSquares().Sum()
                ),
            ];
        double[] early = Captured(0, times / 2),
            late = Captured(times / 2, times - (times / 2));
        return subject.SumOfSquares - late[Ranking.IndexOfGreatest(early)] - early[Ranking.IndexOfGreatest(late)];
    }
}
