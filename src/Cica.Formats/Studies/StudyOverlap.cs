namespace Cica.Formats;

/// <summary>What two studies have in common. Each list gives, for an item of the second, its place in the first or -1.</summary>
internal static class StudyOverlap
{
    /// <summary>Scans of two visits have different ids, so the participants stand in where each has one scan.</summary>
    public static string[] People(StudyDescription study)
    {
        string[] people = [.. study.Subjects.Select(subject => subject.Participant ?? subject.Id).Distinct()];
        return people.Length == study.Subjects.Count ? people : study.Ids;
    }

    /// <summary>By id or by participant, whichever pairs more.</summary>
    public static int[] Subjects(StudyDescription first, StudyDescription second)
    {
        int[][] ways = [Indices.Find(second.Ids, first.Ids), Indices.Find(People(second), People(first))];
        return ways.MaxBy(places => places.Count(place => place >= 0))!;
    }

    public static int[] Variables(VariableSpace first, VariableSpace second) =>
        first.Supplies(second)
            ? Indices.Find(first.Locate(second), first.Locate(first))
            : [.. Enumerable.Repeat(-1, second.Count)];

    /// <summary>The number of the second's subjects that were read from the same files as one of the first's.</summary>
    public static int SameScans(StudyDescription first, StudyDescription second)
    {
        var hashes = first.Subjects.SelectMany(subject => subject.Files).Select(file => file.Sha256).ToHashSet();
        return second.Subjects.Count(subject =>
            subject.Files.Count > 0 && subject.Files.All(file => hashes.Contains(file.Sha256))
        );
    }
}
