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
    private const int Ambiguous = -2;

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

    private static readonly string[] SubjectWords = ["sub", "subj", "subject", "participant"];

    public static TableJoin Find(TextTable table, IReadOnlyList<string> ids, int? idColumn)
    {
        int named = Math.Max(0, table.FindColumn(IdHeadings));

        // Ages and scores may equal subjects' numbers by chance, so other columns must hold more than numbers.
        int[] columns = idColumn is { } given
            ? [given]
            :
            [
                named,
                .. Indices.Where(
                    table.Header.Count,
                    column =>
                        column != named
                        && (
                            column == 0
                            || Enumerable.Range(0, table.Rows.Count).Any(row => !table.TryNumber(row, column, out _))
                        )
                ),
            ];
        string[] Cells(int column) => [.. table.Rows.Select(row => row[column])];
        var (best, rows) = columns
            .Select(column => (column, Rows: Match(ids, Cells(column))))
            .MaxBy(match => match.Rows.Count(row => row >= 0));
        if (Array.IndexOf(rows, Ambiguous) is >= 0 and var subject)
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

    /// <summary>For each id, the cell that equals it, or else has the same words, or else holds or is held by them.</summary>
    private static int[] Match(IReadOnlyList<string> ids, string[] cells)
    {
        var rows = Indices.Where(cells.Length, row => !NumberText.IsMissing(cells[row]));
        string[] keys = Array.ConvertAll(cells, Key);
        var (exact, byKey) = (rows.ToLookup(row => cells[row]), rows.ToLookup(row => keys[row]));
        var claimed = ids.SelectMany(id => byKey[Key(id)]).ToHashSet();
        IEnumerable<int> Partial(string key) =>
            rows.Where(row => !claimed.Contains(row) && (Holds(key, keys[row]) || Holds(keys[row], key)));
        return
        [
            .. ids.Select(id =>
                (
                    exact.Contains(id) ? exact[id]
                    : byKey.Contains(Key(id)) ? byKey[Key(id)]
                    : Partial(Key(id))
                ).ToArray() switch
                {
                    [] => -1,
                    [var row] => row,
                    _ => Ambiguous,
                }
            ),
        ];
    }

    // A bare number is a subject's only where it is the first number: 1 is not sub-002_ses-1.
    private static bool Holds(string whole, string part)
    {
        int at = part.Length > 1 ? whole.IndexOf(part, StringComparison.Ordinal) : -1;
        return at >= 0 && (part.Any(char.IsLetter) || !whole[..at].Any(char.IsAsciiDigit));
    }

    /// <summary>The words and numbers of an id between spaces, without case, leading zeros, "sub" or an extension.</summary>
    private static string Key(string id)
    {
        id =
            FileNames.Kind(id) == FileKind.Unknown
                ? id
                : System.IO.Path.Join(System.IO.Path.GetDirectoryName(id), FileNames.Stem(id));
        id = id.EndsWith(".0", StringComparison.Ordinal) ? id[..^2] : id;
        string spaced = string.Concat(id.ToLowerInvariant().Select(c => char.IsLetterOrDigit(c) ? c : ' '));
        var words = NaturalOrder
            .Runs(spaced)
            .SelectMany(run => run.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Where(word => !SubjectWords.Contains(word))
            .Select(word => char.IsAsciiDigit(word[0]) ? word.TrimStart('0').PadLeft(1, '0') : word);
        return $" {string.Concat(words.Select(word => word + " "))}";
    }
}
