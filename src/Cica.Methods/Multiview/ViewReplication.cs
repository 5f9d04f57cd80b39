using Cica.Formats;
using Cica.Methods.Validation;

namespace Cica.Methods.Multiview;

/// <summary>How far a second multiview fit repeats a first, on the people who are in both.</summary>
public sealed record ViewReplication
{
    /// <summary>The name of the second fit's folder.</summary>
    public required string Other { get; init; }

    /// <summary>How many are in both fits.</summary>
    public required int Subjects { get; init; }

    /// <summary>Each view of the first against each view of the second.</summary>
    public required IReadOnlyList<ViewComparison> Pairs { get; init; }

    internal static bool Agrees(ViewComparison pair) =>
        Math.Min(pair.Nodes.FdrP, pair.Subjects.FdrP) < Thresholds.Significance;

    /// <summary>Aligns the fits by their regions' names and their participants, and compares them.</summary>
    internal static (ViewReplication Replication, List<string> Warnings) Of(
        FittedViews first,
        FittedViews second,
        ComparisonOptions options
    )
    {
        string[] people = StudyOverlap.People(first.Study);
        string[] otherPeople = StudyOverlap.People(second.Study);
        int[] nodes = Indices.Find(first.Study.Space.Names, second.Study.Space.Names);
        int[] subjects = Indices.Find(people, otherPeople);
        int[] shared = Indices.Where(subjects.Length, subject => subjects[subject] >= 0);
        bool sameNodes = nodes.Length == second.Study.Space.Count && !nodes.Contains(-1);
        if (!sameNodes || shared.Length < 2)
        {
            throw new InputException(
                $"{first.Folder} and {second.Folder} do not have the same {(sameNodes ? "subjects" : "regions")}. Compare fits of the same people and regions."
            );
        }

        var pairs = ViewComparison.Of(
            Reordered(first.Model, Indices.All(nodes.Length), shared),
            Reordered(second.Model, nodes, Indices.Pick(subjects, shared)),
            options.Permutations,
            options.Seed
        );

        List<string> warnings = [];
        string[] unshared = [.. people.Union(otherPeople).Except(Indices.Pick(people, shared))];
        if (unshared.Length > 0)
        {
            warnings.Add($"These subjects are in one fit only, and are left out: {Phrase.List(unshared)}.");
        }

        long enough = Thresholds.PermutationsFor(pairs.Count);
        if (options.Permutations < enough)
        {
            warnings.Add(
                $"Among {pairs.Count} pairs of views, one alone can reach an adjusted p of {Thresholds.Significance} only with --permutations {enough}."
            );
        }

        var replication = new ViewReplication
        {
            Other = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(second.Folder))),
            Subjects = shared.Length,
            Pairs = pairs,
        };
        return (replication, warnings);
    }

    private static MultiviewModel Reordered(MultiviewModel model, int[] nodes, int[] subjects) =>
        model with
        {
            Views = Indices.Pick(model.Views, nodes),
            Partitions = [.. model.Partitions.Select(partition => Indices.Pick(partition, subjects))],
        };
}

/// <summary>A multiview model with the study that it was fitted to, and the folder by which messages name it.</summary>
internal sealed record FittedViews(string Folder, StudyDescription Study, MultiviewModel Model);
