namespace Cica.Formats;

/// <summary>A table that lists a study's files, in the order in which its subjects are wanted.</summary>
internal static class Manifest
{
    /// <summary>A table of series is far larger; this spares reading it twice.</summary>
    private const int LargestBytes = 16 << 20;

    /// <summary>The files that <paramref name="path"/> lists, or null if it is no manifest. Paths are relative to it.</summary>
    public static List<StudyFile>? TryRead(string path)
    {
        if (
            FileNames.Kind(path) != FileKind.Table
            || new FileInfo(path) is not { Exists: true, Length: < LargestBytes }
        )
        {
            return null;
        }

        TextTable table;
        try
        {
            table = TextTable.Read(path);
        }
        catch (InputException)
        {
            // The reader of series will say what is wrong with it.
            return null;
        }

        int files = table.FindColumn("file", "path", "filename", "scan");
        if (files < 0 || table.Rows.Count == 0 || table.TryNumber(0, files, out _))
        {
            return null;
        }

        string? Cell(int row, params string[] names) =>
            table.FindColumn(names) is >= 0 and var column && !table.IsMissing(row, column)
                ? table.Rows[row][column]
                : null;
        string? Beside(string? listed) =>
            listed is null ? null : Path.Combine(Path.GetDirectoryName(path) ?? "", listed);
        int tr = table.FindColumn("tr", "tr_seconds", "RepetitionTime");
        return
        [
            .. table
                .Rows.Select(
                    (cells, row) =>
                        new StudyFile(
                            File.Exists(Beside(cells[files]))
                                ? Beside(cells[files])!
                                : throw new InputException(
                                    $"{path}, line {table.Line(row)}: there is no file {Beside(cells[files])}. Paths in a manifest start from its own folder."
                                ),
                            MayBeStray: false
                        )
                )
                .Select(
                    (file, row) =>
                        file with
                        {
                            Id = Cell(row, "id", "subject", "subject_id"),
                            Participant = Cell(row, "participant", "participant_id") ?? file.Participant,
                            Visit = Cell(row, "visit", "session", "ses") ?? file.Visit,
                            Confounds = Beside(Cell(row, "confounds")),
                            TrSeconds = tr >= 0 && table.Number(row, tr) is > 0 and var seconds ? seconds : null,
                        }
                ),
        ];
    }
}
