namespace Cica.Formats;

/// <summary>A subject's id and the positions of its scans: one, or the runs to join.</summary>
internal sealed record SubjectPlan(string Id, int[] Scans)
{
    public static SubjectPlan[] For(Scan[] scans, bool joinRuns)
    {
        var files = scans.Select(scan => scan.File).Distinct().ToArray();
        var fileIds = files.Zip(SubjectIds.For([.. files.Select(file => file.Path)])).ToDictionary();
        string Id(Scan scan) =>
            scan.Part is not null && files.Length == 1
                ? scan.Part
                : (scan.File.Id ?? fileIds[scan.File]) + (scan.Part is null ? "" : $"_{scan.Part}");
        if (!joinRuns)
        {
            return
            [
                .. SafeNames
                    .Distinct(scans.Select(Id), StringComparer.Ordinal)
                    .Select((id, i) => new SubjectPlan(id, [i])),
            ];
        }

        bool visits = files.DistinctBy(file => file.Visit).Count() > 1;
        string Owner(StudyFile file) =>
            file.Participant is { } person
                ? visits && file.Visit is not null
                    ? $"{person}_ses-{file.Visit}"
                    : person
                : file.Id
                    ?? throw new InputException(
                        $"{file.Path}: --join-runs needs to know whose run this is. Name the files or folders sub-LABEL, "
                            + "or give a manifest table with the columns file and participant."
                    );
        return
        [
            .. Indices
                .All(scans.Length)
                .GroupBy(i => Owner(scans[i].File))
                .Select(runs => new SubjectPlan(runs.Key, [.. runs])),
        ];
    }
}
