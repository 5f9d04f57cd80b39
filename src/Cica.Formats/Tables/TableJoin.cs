namespace Cica.Formats;

/// <summary>The rows of a table that belong to a study's subjects. Several scans of one person may share a row.</summary>
/// <param name="Path">The table's file.</param>
/// <param name="IdColumn">The column that names the subjects.</param>
/// <param name="Rows">The row of each subject, or -1.</param>
/// <param name="UnmatchedRows">The ids in the table that name no subject.</param>
/// <param name="UnmatchedSubjects">The subjects that have no row.</param>
internal sealed record TableJoin(
    string Path,
    int IdColumn,
    int[] Rows,
    IReadOnlyList<string> UnmatchedRows,
    IReadOnlyList<string> UnmatchedSubjects
)
{
    private static readonly string[] IdHeadings =
    [
        "id",
        "participant_id",
        "subject_id",
        "subject",
        "participant",
        "subj",
        "sub",
        "sub_id",
        "scan",
        "file",
        "name",
    ];

    /// <summary>Whether a column is headed as ids are.</summary>
    public static bool IsIdColumn(TextTable table, int column) =>
        Array.Exists(IdHeadings, heading => table.FindColumn(heading) == column);

    public static TableJoin Find(TextTable table, IReadOnlyList<string> ids, int? idColumn)
    {
        int named = Math.Max(0, table.FindColumn(IdHeadings));

        // Ages and scores may equal subjects' numbers by chance, so other columns must hold more than numbers.
        int[] columns = idColumn is { } given
            ? [given]
            :
            [
                named,
                .. Indices.Where(table.Header.Count, column =>
                    column != named
                    && (
                        column == 0
                        || Enumerable.Range(0, table.Rows.Count).Any(row => !table.TryNumber(row, column, out _))
                    )
                ),
            ];
        string[] Cells(int column) => [.. table.Rows.Select(row => row[column])];
        var (best, rows) = columns
            .Select(column => (column, Rows: IdMatching.Match(ids, Cells(column))))
            .MaxBy(match => match.Rows.Count(row => row >= 0));
        if (Array.TrueForAll(rows, row => row == IdMatching.None))
        {
            string fault = idColumn is null
                ? "no column holds the subjects' ids"
                : $"the column {Phrase.Quote(table.Header[best])} holds none of the subjects' ids";
            throw new InputException(
                $"{table.Path}: {fault}, so there is no row for {Phrase.List(ids, 3)}. Add a column participant_id with them."
            );
        }

        if (Array.IndexOf(rows, IdMatching.Ambiguous) is >= 0 and var subject)
        {
            throw new InputException(
                $"{table.Path}: more than one row of column {Phrase.Quote(table.Header[best])} could be subject "
                    + $"{Phrase.Quote(ids[subject])}. Keep one row for each subject, under its full id."
            );
        }

        string[] unused = Indices.Pick(Cells(best), [.. Indices.All(table.Rows.Count).Except(rows)]);
        return new(table.Path, best, rows, unused, Indices.Pick(ids, Indices.Where(ids.Count, i => rows[i] < 0)));
    }

    /// <summary>The row of each subject, once it is clear that each has one.</summary>
    public int[] RequireAll() =>
        UnmatchedSubjects.Count == 0
            ? Rows
            : throw new InputException(
                $"{Path}: there is no row for {Phrase.Count(UnmatchedSubjects.Count, "subject")}: {Phrase.List(UnmatchedSubjects)}. "
                    + (
                        UnmatchedRows.Count > 0
                            ? $"These rows name no subject: {Phrase.List(UnmatchedRows.Select(Phrase.Quote))}. "
                            : ""
                    )
                    + "Add a row for each subject, with its id in the first column."
            );
}
