using Cica.Formats;
using Cica.Methods.Ica;

namespace Cica.Cli;

/// <summary>The tables of --reference and --events. They are opened at once, so that a bad one is named before any scan is read.</summary>
internal sealed class ReferenceFiles(string[] references, string[] events)
{
    private const string AllEvents = "all events";

    private readonly TextTable[] _references = Array.ConvertAll(references, TextTable.Read);
    private readonly TextTable[] _events = Array.ConvertAll(events, TextTable.Read);

    /// <param name="scans">The study's.</param>
    /// <param name="trSeconds">What --tr says.</param>
    /// <param name="dropped">The volumes that --drop-first took from each scan, which the tables still cover.</param>
    public Reference[] For(IReadOnlyList<SubjectInfo> scans, double? trSeconds, int dropped) =>
        [
            .. scans.SelectMany(
                (scan, index) =>
                    Own(_references, "--reference", index, scans.Count)
                        .SelectMany(table => TimeCourses(table, scan, dropped))
                        .Concat(
                            Own(_events, "--events", index, scans.Count)
                                .SelectMany(table => Responses(table, scan, trSeconds ?? scan.TrSeconds, dropped))
                        )
                        .Select(reference => reference with { Scan = index })
            ),
        ];

    private static TextTable[] Own(TextTable[] tables, string option, int scan, int scans) =>
        tables.Length <= 1 || scans == 1 ? tables
        : tables.Length == scans ? [tables[scan]]
        : throw new InputException(
            $"{option} is given {tables.Length} times for {scans} scans. Give it once, or once for each scan in their order."
        );

    private static IEnumerable<Reference> TimeCourses(TextTable table, SubjectInfo scan, int dropped)
    {
        var values = Matrix.Create(
            table.Rows.Count,
            table.Header.Count,
            (row, column) =>
                table.Number(row, column) is var value && double.IsFinite(value)
                    ? value
                    : throw new InputException(
                        $"{table.Path}, line {table.Line(row)}: the value in column {column + 1} is missing. Fill it in."
                    )
        );
        values = values.Rows == 1 && !table.HasHeader ? values.Transpose() : values;
        if (values.Rows != scan.Times && values.Rows != scan.Times + dropped)
        {
            throw new InputException(
                $"{table.Path}: the reference has {values.Rows} values, but the scan {scan.Id} has {scan.Times} volumes. Give a row for each volume."
            );
        }

        string stem = FileNames.Stem(table.Path);
        return Enumerable
            .Range(0, values.Columns)
            .Select(column => new Reference(
                table.HasHeader ? table.Header[column]
                    : values.Columns == 1 ? stem
                    : $"{stem} {column + 1}",
                values.Column(column)[^scan.Times..]
            ));
    }

    /// <summary>A response for each trial type, and one for all together. FSL's three bare columns are read too.</summary>
    private static Reference[] Responses(TextTable table, SubjectInfo scan, double? trSeconds, int dropped)
    {
        double tr =
            trSeconds
            ?? throw new InputException(
                $"{table.Path}: events are timed in seconds, but the scan {scan.Id} has no usable TR. Give it with --tr."
            );
        var (onsets, durations) = table is { HasHeader: false, Header.Count: 3 }
            ? (0, 1)
            : (table.Column("onset"), table.Column("duration"));
        int types = table.FindColumn("trial_type");
        Stimulus Read(int row) =>
            (table.Number(row, onsets), table.IsMissing(row, durations) ? 0 : table.Number(row, durations))
                is
                (var onset, >= 0 and var duration)
            && double.IsFinite(onset + duration)
                ? new Stimulus(onset - (dropped * tr), duration)
                : throw new InputException(
                    $"{table.Path}, line {table.Line(row)}: an event needs an onset, and a duration that is not negative. Mend it or remove it."
                );
        Reference Respond(string name, IEnumerable<int> rows) =>
            Reference.ForStimuli(name, [.. rows.Select(Read)], scan.Times, tr) is var response
            && response.Values.Any(value => value != 0)
                ? response
                : throw new InputException(
                    $"{table.Path}: no event of {Phrase.Quote(name)} falls within the {scan.Times * tr:0.#} s of {scan.Id}. Check that onsets are in seconds, and --tr."
                );

        int[] all = Indices.All(table.Rows.Count);
        var kinds = all.Where(row => types >= 0 && !table.IsMissing(row, types))
            .GroupBy(row => table.Rows[row][types])
            .ToArray();
        return kinds.Length > 1
            ? [Respond(AllEvents, all) with { Train = null }, .. kinds.Select(kind => Respond(kind.Key, kind))]
            : [Respond(kinds.FirstOrDefault()?.Key ?? FileNames.Stem(table.Path), all)];
    }
}
