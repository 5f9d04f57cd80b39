using System.Text.Json.Nodes;
using Cica.Formats;
using Cica.Methods;

namespace Cica.Reports;

/// <summary>How the study was prepared, for any method: who is in it, what cleaning left of each scan, and where its regions lie.</summary>
internal static class StudyPanel
{
    /// <summary>The field <c>preparation</c> of result.json.</summary>
    public static JsonObject Json(StudyDescription study) =>
        RecordJson.Fields(
            new PreparationFields
            {
                Files = study.SideFiles,
                LeftOut = study.LeftOut,
                Scans =
                [
                    .. study.Subjects.Select(subject => new ScanFields
                    {
                        Subject = subject.Id,
                        Volumes = subject.Times,
                        Censored = subject.Censored,
                        MeanFd = subject.MeanFd,
                        DegreesOfFreedom = subject.DegreesOfFreedom,
                    }),
                ],
                Adjustment = study.Adjustment is { } adjustment
                    ? new AdjustmentFields
                    {
                        Columns =
                        [
                            .. adjustment.Covariates.Select(covariate => new CovariateFields
                            {
                                Name = covariate.Name,
                                Levels = covariate.Levels,
                            }),
                        ],
                        Directions = adjustment.Directions,
                        VarianceShare = adjustment.VarianceShare,
                    }
                    : null,
                Regions = Regions(study.Space),
            }
        );

    public static void Describe(StudyDescription study, Panel panel)
    {
        bool isCleaned = study.Subjects.Any(subject => subject is not { MeanFd: null, DegreesOfFreedom: null });
        var regions = Regions(study.Space);
        if (!isCleaned && study.LeftOut.Count == 0 && study.Adjustment is null && regions is null)
        {
            return;
        }

        panel.Heading("The study");
        if (study.LeftOut.Count > 0)
        {
            DescribeLeftOut(study, panel);
        }

        if (study.Adjustment is not null)
        {
            DescribeAdjustment(study, study.Adjustment, panel);
        }

        if (isCleaned)
        {
            DescribeScans(study.Subjects, panel);
        }

        if (regions is not null)
        {
            panel.Table(
                "The regions",
                ["Variable", "Label in the atlas", "Name"],
                regions.Select(region => new[] { region.Variable, $"{region.Label}", region.Name ?? "" }),
                folded: true
            );
        }
    }

    private static RegionFields[]? Regions(VariableSpace space)
    {
        if (space is not RegionSpace { Parcellation: { } atlas, Labels: { } labels })
        {
            return null;
        }

        var names = atlas.Names is null ? null : space.Captions;
        return [.. labels.Select((label, i) => new RegionFields(space.Names[i], label, names?[i]))];
    }

    private static void DescribeLeftOut(StudyDescription study, Panel panel)
    {
        var reasons = study.LeftOut.GroupBy(subject => subject.Reason).ToArray();
        panel.Table(
            $"Left out: {study.LeftOut.Count:N0}, beside the {Phrase.Count(study.Subjects.Count, "subject")} analysed",
            ["Why", "How many", "Who"],
            reasons.Select(alike =>
                new[] { alike.Key, $"{alike.Count():N0}", Phrase.List(alike.Select(subject => subject.Id), 4) }
            )
        );
        panel.Table(
            "Everyone who was left out",
            ["Subject", "Why"],
            study.LeftOut.Select(subject => new[] { subject.Id, subject.Reason }),
            folded: true
        );
    }

    private static void DescribeAdjustment(StudyDescription study, Adjustment adjustment, Panel panel)
    {
        string Values(Covariate covariate, int k)
        {
            if (!covariate.IsCategory)
            {
                return $"from {covariate.Sorted[0]:G4} to {covariate.Sorted[^1]:G4}, by rank";
            }

            var counts = study
                .Subjects.CountBy(subject => subject.Covariates[k])
                .OrderBy(level => level.Key, NaturalOrder.Comparer);
            return Phrase.List(counts.Select(level => $"{level.Key} ({level.Value:N0})"), 30);
        }

        panel.Text(
            $"The adjustment acts in {Phrase.Count(adjustment.Directions, "direction")}, which hold {Labels.Percent(adjustment.VarianceShare)} of the variance; "
                + "an effect outside them stays. It also removes real differences between people, as far as they go with these columns."
        );
        panel.Table(
            "Adjusted for",
            ["Column", "Kind", "Values"],
            adjustment.Covariates.Select(
                (covariate, k) =>
                    new[] { covariate.Name, covariate.IsCategory ? "categories" : "number", Values(covariate, k) }
            )
        );
    }

    private static void DescribeScans(IReadOnlyList<SubjectInfo> subjects, Panel panel)
    {
        SubjectInfo[] measured = [.. subjects.Where(subject => subject.MeanFd is not null)];
        if (measured.Length > 1)
        {
            panel.Chart(
                new Chart(
                    "Motion, and what cleaning left",
                    "Mean framewise displacement (mm)",
                    measured[0].DegreesOfFreedom is null ? "Volumes" : "Degrees of freedom",
                    "Each point is a subject. Those with little left are estimated less well, and may gather in one cluster."
                ).Points(
                    "subjects",
                    measured.Select(subject => subject.MeanFd!.Value),
                    measured.Select(subject => (double)(subject.DegreesOfFreedom ?? subject.Times)),
                    measured.Select(subject => subject.Id)
                )
            );
        }

        panel.Table(
            "Each subject's motion, kept volumes and degrees of freedom",
            ["Subject", "Mean FD (mm)", "Volumes kept", "Censored", "Degrees of freedom"],
            subjects.Select(subject =>
                new[]
                {
                    subject.Id,
                    $"{subject.MeanFd:0.000}",
                    $"{subject.Times}",
                    $"{subject.Censored}",
                    $"{subject.DegreesOfFreedom}",
                }
            ),
            folded: true
        );
    }
}
