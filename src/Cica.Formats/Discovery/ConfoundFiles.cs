namespace Cica.Formats;

/// <summary>Finds the confounds table of each scan.</summary>
internal static class ConfoundFiles
{
    private static readonly string[] FmriprepEndings =
    [
        "desc-confounds_timeseries.tsv",
        "desc-confounds_regressors.tsv",
    ];

    /// <summary>The keys that say how a run was resampled or stored. Its confounds are the same for all of those.</summary>
    private static readonly string[] OutputKeys =
    [
        "space",
        "res",
        "den",
        "desc",
        "hemi",
        "cohort",
        "atlas",
        "seg",
        "stat",
        "echo",
    ];

    /// <summary>
    /// With no <paramref name="patterns"/>, the table of the manifest or of fMRIPrep. Otherwise the one that matches in
    /// each scan's folder, or else the matching files in the order of the scans.
    /// </summary>
    public static string[] Find(Scan[] scans, string[] patterns)
    {
        if (patterns.Length == 0)
        {
            return Array.ConvertAll(scans, scan => scan.File.Confounds ?? OfFmriprep(scan.File.Path));
        }

        string[] given =
        [
            .. patterns.SelectMany(pattern => Glob.Expand(pattern)).Distinct().Order(NaturalOrder.Comparer),
        ];
        if (given.Length == scans.Length)
        {
            Array.ForEach(Indices.All(scans.Length), i => RequireSameOwner(scans[i], given[i]));
            return given;
        }

        string[][] beside = Array.ConvertAll(
            scans,
            scan =>
                patterns
                    .SelectMany(pattern =>
                        Glob.Expand(Path.Combine(Path.GetDirectoryName(scan.File.Path) ?? "", pattern))
                    )
                    .ToArray()
        );
        return
            Array.TrueForAll(beside, found => found.Length == 1)
            && beside.DistinctBy(found => found[0]).Count() == scans.Length
            ? Array.ConvertAll(beside, found => found[0])
            : throw new InputException(
                $"{patterns[0]}: --confounds finds {Phrase.Count(given.Length, "file")} for {Phrase.Count(scans.Length, "scan")}. "
                    + "Give a glob that matches one for each scan, or the name that the table has in each scan's folder."
            );
    }

    private static void RequireSameOwner(Scan scan, string table)
    {
        foreach (string key in (string[])["sub", "ses", "run"])
        {
            if (
                BidsName.Entity(scan.File.Path, key) is { } own
                && BidsName.Entity(table, key) is { } other
                && own != other
            )
            {
                throw new InputException(
                    $"{table}: in sorted order these confounds fall to {scan.Label}, which is another {key}. "
                        + "Pair them in a manifest table with the columns file and confounds."
                );
            }
        }
    }

    private static string OfFmriprep(string scan)
    {
        var run = BidsName.Parts(scan).Where(part => part.Split('-') is [var key, _] && !OutputKeys.Contains(key));
        string[] paths = Array.ConvertAll(
            FmriprepEndings,
            ending => Path.Join(Path.GetDirectoryName(scan), string.Join('_', run.Append(ending)))
        );
        return Array.Find(paths, File.Exists)
            ?? throw new InputException(
                $"{scan}: there is no confounds table {Path.GetFileName(paths[0])} beside it. "
                    + "Add the tables to --confounds: a glob, or the name that they have in each scan's folder."
            );
    }
}
