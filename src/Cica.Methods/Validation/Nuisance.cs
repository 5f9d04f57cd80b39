using Cica.Formats;
using Cica.Numerics;

namespace Cica.Methods.Validation;

/// <summary>What can make clusters that say nothing about the subjects.</summary>
public enum NuisanceKind
{
    /// <summary>The site, scanner or batch.</summary>
    Site,

    /// <summary>Head motion.</summary>
    Motion,

    /// <summary>The number of time points.</summary>
    Length,
}

/// <summary>A partition against one thing that should not have made it.</summary>
public sealed record Nuisance
{
    /// <summary>Lengths count as categories if this many subjects share each, on average. Sites often set them.</summary>
    private const int SubjectsPerLength = 5;

    private static readonly string[] SiteWords =
    [
        "site",
        "scanner",
        "centre",
        "center",
        "batch",
        "manufacturer",
        "vendor",
    ];

    private static readonly string[] MotionWords = ["fd", "meanfd", "motion", "framewise", "displacement", "dvars"];

    /// <summary>What it stands for.</summary>
    public required NuisanceKind Kind { get; init; }

    /// <summary>The column or the measure.</summary>
    public required string Name { get; init; }

    /// <summary>The size of the association.</summary>
    public EffectSize? Effect { get; init; }

    /// <summary>By chi-square for categories and by ranks for numbers, after Holm's rule among those of its kind.</summary>
    public required double P { get; init; }

    /// <summary>Whether the partition goes with it.</summary>
    public bool IsLinked => P < Thresholds.Significance;

    /// <summary>Tests each trait that varies.</summary>
    internal static Nuisance[] Test(Finding partition, NuisanceKind kind, IEnumerable<Trait> traits)
    {
        var all = traits.Select(trait => Associations.Test(partition, trait)).OfType<ColumnTest>();
        ColumnTest[] tests = [.. all.Where(test => !double.IsNaN(test.P))];
        double[] p = Significance.Holm([.. tests.Select(test => test.Ranks?.P ?? test.P)]);
        return
        [
            .. tests.Select(
                (test, k) =>
                    new Nuisance
                    {
                        Kind = kind,
                        Name = test.Column,
                        Effect = test.Effect,
                        P = p[k],
                    }
            ),
        ];
    }

    /// <summary>A partition against each subject's length, and its motion if that is known.</summary>
    internal static Nuisance[] OfStudy(StudyDescription study, int[] partition) =>
        OfSeries(
            partition,
            [.. study.Subjects.Select(subject => subject.Times)],
            [.. study.Subjects.Select(subject => subject.MeanFd ?? double.NaN)]
        );

    /// <summary>Tests what the series themselves tell.</summary>
    /// <param name="partition">Each subject's cluster.</param>
    /// <param name="lengths">Each subject's time points.</param>
    /// <param name="motion">Each subject's mean framewise displacement, or NaN.</param>
    internal static Nuisance[] OfSeries(int[] partition, int[] lengths, double[] motion)
    {
        const string Name = "time points";
        var finding = new Finding("cluster", partition, null);
        var length =
            lengths.Distinct().Count() * SubjectsPerLength <= lengths.Length
                ? Trait.OfCategories(Name, lengths.Select(times => $"{times}"))
                : Trait.OfNumbers(Name, lengths.Select(times => (double)times));
        return
        [
            .. Test(finding, NuisanceKind.Motion, [Trait.OfNumbers("mean framewise displacement", motion)]),
            .. Test(finding, NuisanceKind.Length, [length]),
        ];
    }

    /// <summary>What a column of a participants table stands for, by the words of its heading; null for anything else.</summary>
    internal static NuisanceKind? KindOf(string heading)
    {
        string[] words = Trait.WordsOf(heading);
        if (words.Intersect(SiteWords).Any())
        {
            return NuisanceKind.Site;
        }

        return words.Intersect(MotionWords).Any() ? NuisanceKind.Motion : null;
    }
}
