using Cica.Numerics;

namespace Cica.Formats;

/// <summary>The columns to regress out of one scan, without the time points that were dropped.</summary>
internal sealed record Confounds(InputFile File, string[] Names, double[][] Columns)
{
    private static readonly string[] Motion = ["trans_x", "trans_y", "trans_z", "rot_x", "rot_y", "rot_z"];

    /// <summary>Each scan's confounds, or null if none were asked for.</summary>
    public static Confounds[]? Read(Scan[] scans, StudyOptions options)
    {
        var items = options.Confounds.ToLookup(item =>
            FileNames.Kind(item) != FileKind.Unknown || System.IO.File.Exists(item)
        );
        if (items.Count == 0 && Array.TrueForAll(scans, scan => scan.File.Confounds is null))
        {
            return null;
        }

        string[] tables = ConfoundFiles.Find(scans, [.. items[true]]),
            wanted = [.. items[false].SelectMany(Expand)];
        return Compute.Map(scans.Length, i => Read(tables[i], scans[i], wanted, options.DropFirst));
    }

    private static Confounds Read(string path, Scan scan, string[] wanted, int dropFirst)
    {
        using var source = ByteSource.Open(path, hash: true);
        var table = NumericTable.Read(source);
        var values = table.Values;
        if (values.Rows != scan.Times)
        {
            throw new InputException(
                $"{path}: the confounds have {values.Rows} rows, but {scan.Label} has {scan.Times} time points. "
                    + "Give a row for each time point, those that --drop-first removes included."
            );
        }

        string[] names = table.ColumnNames ?? [.. Enumerable.Range(1, values.Columns).Select(n => $"{n}")];
        int[] Matching(string pattern) =>
            Indices.Where(names.Length, i => Glob.Matches(pattern, names[i])) is [_, ..] found
                ? found
                : throw new InputException(
                    $"{path}: there is no column {Phrase.Quote(pattern)}. Give --confounds some of {Phrase.List(names.Select(Phrase.Quote), 20)}."
                );
        int[] chosen = wanted.Length == 0 ? Indices.All(names.Length) : [.. wanted.SelectMany(Matching).Distinct()];
        return new(
            source.Finish(),
            table.ColumnNames is null ? [Phrase.Count(chosen.Length, "column")] : Indices.Pick(names, chosen),
            Array.ConvertAll(chosen, column => Filled(values.Column(column)[dropFirst..]))
        );
    }

    // Derivatives and framewise displacement start with n/a. The mean stands in, and so regresses nothing out there.
    private static double[] Filled(double[] column)
    {
        double mean = column.Where(double.IsFinite).DefaultIfEmpty().Average();
        return Array.ConvertAll(column, value => double.IsFinite(value) ? value : mean);
    }

    private static IEnumerable<string> Expand(string item) =>
        item switch
        {
            "motion" => Motion,
            "motion24" => Motion.SelectMany(name =>
                (string[])[name, $"{name}_derivative1", $"{name}_power2", $"{name}_derivative1_power2"]
            ),
            "wm_csf" => ["white_matter", "csf"],
            "global" => ["global_signal"],
            _ => [item],
        };
}
