namespace Cica.Formats;

/// <summary>Decides which axis of a study's tables and matrices is time, and says why.</summary>
internal static class Orientation
{
    private const string Remedy =
        "Say which axis is time with --layout variables-by-time or --layout time-by-variables.";

    /// <summary>Sets the layout of every scan and returns the note that states it.</summary>
    public static string Apply(MatrixScan[] scans, StudyOptions options)
    {
        var (layout, reason, _) = options.Layout is { } given
            ? new Hint(given, "--layout says so")
            : Decide(scans, options.Space);
        Array.ForEach(scans, scan => scan.Layout = layout);
        return $"{Capital(Describe(layout))}, since {reason}."
            + (options.Layout is null ? " --layout overrides this." : "");
    }

    /// <summary>Connectivity matrices have variables along both axes, so whichever has their names serves.</summary>
    public static void RequireSquare(MatrixScan[] scans)
    {
        foreach (var scan in scans)
        {
            scan.Layout =
                scan.Rows != scan.Columns
                    ? throw new InputException(
                        $"{scan.Label}: the matrix is {scan.Rows} x {scan.Columns}, not square. If it is a time series, leave out --matrices."
                    )
                : scan.ColumnLabels.Kind == LabelKind.None ? Layout.VariablesByTime
                : Layout.TimeByVariables;
        }
    }

    private static Hint Decide(MatrixScan[] scans, VariableSpace? wanted)
    {
        if (
            wanted is RegionSpace { Total: var total }
            && Array.TrueForAll(scans, scan => scan.Rows == total) is var byRows
            && byRows != Array.TrueForAll(scans, scan => scan.Columns == total)
        )
        {
            return new(byRows ? Layout.VariablesByTime : Layout.TimeByVariables, $"the model has {total} variables");
        }

        var hints = Array.ConvertAll(scans, HintOf);
        var byLength = ByLength(scans, hints[0].Layout);
        var verdict = byLength ?? hints[0];
        int dissent = Array.FindIndex(
            hints,
            hint => hint.Layout != verdict.Layout && (hint.IsFirm || byLength is null)
        );
        return dissent < 0
            ? verdict
            : throw new InputException(
                $"{scans[dissent].Label}: {Describe(hints[dissent].Layout)}, since {hints[dissent].Reason}; but "
                    + $"{(byLength is null ? $"in {scans[0].Label} " : "")}{Describe(verdict.Layout)}, since {verdict.Reason}. {Remedy}"
            );
    }

    // An axis of named variables may differ in length too, when a subject lacks some.
    private static Hint? ByLength(MatrixScan[] scans, Layout hinted)
    {
        bool rowsDiffer = Array.Exists(scans, scan => scan.Rows != scans[0].Rows);
        bool columnsDiffer = Array.Exists(scans, scan => scan.Columns != scans[0].Columns);
        bool AreVariables(AxisLabels labels) =>
            labels.Kind == LabelKind.Named || (labels.Kind == LabelKind.Numbered && rowsDiffer && columnsDiffer);
        bool rows =
            rowsDiffer
            && !(hinted == Layout.VariablesByTime && Array.TrueForAll(scans, scan => AreVariables(scan.RowLabels)));
        bool columns =
            columnsDiffer
            && !(hinted == Layout.TimeByVariables && Array.TrueForAll(scans, scan => AreVariables(scan.ColumnLabels)));
        if (rows && columns)
        {
            var shapes = scans
                .GroupBy(scan => $"{scan.Rows} x {scan.Columns}")
                .OrderByDescending(shape => shape.Count())
                .ToArray();
            var usual = shapes[0].First();
            var odd = shapes
                .Skip(1)
                .SelectMany(shape => shape)
                .OrderBy(scan => scan.Rows == usual.Rows || scan.Columns == usual.Columns);
            throw new InputException(
                $"{Phrase.List(odd.Select(scan => $"{scan.Label} ({scan.Rows} x {scan.Columns})"), 4)}: the subjects differ in both "
                    + $"rows and columns; {usual.Label} is {shapes[0].Key}. Give all the same variables in one orientation (--layout)."
            );
        }

        if (rows && Array.Find(scans, scan => scan.HasGaps) is { } gapped)
        {
            throw new InputException(
                $"{gapped.Label}: rows of empty cells were skipped, which leaves the subjects with unequal numbers of rows. "
                    + "If they are missing variables, fill them with n/a. If rows are time points, give --layout time-by-variables."
            );
        }

        return rows ? new(Layout.TimeByVariables, "the number of rows differs between subjects")
            : columns ? new(Layout.VariablesByTime, "the number of columns differs between subjects")
            : null;
    }

    private static Hint HintOf(MatrixScan scan) =>
        (scan.RowLabels.Kind, scan.ColumnLabels.Kind) switch
        {
            _ when FileNames.Extension(scan.File.Path) == ".1d" => new(
                Layout.TimeByVariables,
                "that is how .1D files are written",
                true
            ),
            (LabelKind.Time, _) => new(Layout.TimeByVariables, "the rows are labelled as time", true),
            (LabelKind.None, LabelKind.Time) when IsText(scan) => throw new InputException(
                $"{scan.Label}: a header without row names means that columns are variables, but these are named like time points. {Remedy}"
            ),
            (LabelKind.None, not LabelKind.None) when IsText(scan) => new(
                Layout.TimeByVariables,
                "there is a header and there are no row names",
                true
            ),
            (_, LabelKind.Time) => new(Layout.VariablesByTime, "the columns are labelled as time", true),
            (LabelKind.Named or LabelKind.Numbered, _) => new(Layout.VariablesByTime, "the rows have names"),
            (_, LabelKind.Named or LabelKind.Numbered) => new(Layout.TimeByVariables, "only the columns have names"),
            _ => new(Layout.VariablesByTime, "that is the default for bare numbers"),
        };

    private static bool IsText(MatrixScan scan) => FileNames.Kind(scan.File.Path) is FileKind.Table or FileKind.Unknown;

    private static string Describe(Layout layout) =>
        layout == Layout.VariablesByTime
            ? "rows are variables and columns are time points"
            : "rows are time points and columns are variables";

    private static string Capital(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>One piece of evidence. A firm one is not overruled by the subjects' lengths, but conflicts with them.</summary>
    private sealed record Hint(Layout Layout, string Reason, bool IsFirm = false);
}
