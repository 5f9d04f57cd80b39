namespace Cica.Formats;

/// <summary>Finds the confounds table of each scan.</summary>
internal static class ConfoundFiles
{
    private static readonly string[] FmriprepEndings =
    [
        "desc-confounds_timeseries.tsv",
        "desc-confounds_regressors.tsv",
        "bold_confounds.tsv",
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
    /// With no <paramref name="patterns"/>, the table of the manifest or of fMRIPrep. Otherwise the matching files in the
    /// order of the scans, or else the one that matches in each scan's folder.
    /// </summary>
    /// <param name="found">All the study's scans. There may be tables for those that are left out, too.</param>
    /// <param name="scans">The scans whose tables are wanted.</param>
    /// <param name="patterns">The tables that --confounds names.</param>
    public static string[] Find(Scan[] found, Scan[] scans, string[] patterns)
    {
        if (patterns.Length == 0)
        {
            return Array.ConvertAll(scans, Own);
        }

        string[] given =
        [
            .. patterns.SelectMany(pattern => Glob.Expand(pattern)).Distinct().Order(NaturalOrder.Comparer),
        ];
        if (given.Length == found.Length || given.Length == scans.Length)
        {
            var paired = (given.Length == found.Length ? found : scans).Zip(given).ToDictionary();
            Array.ForEach(scans, scan => RequireSameOwner(scan, paired[scan]));
            return Array.ConvertAll(scans, scan => paired[scan]);
        }

        string[][] beside = Array.ConvertAll(scans, scan => Beside(scan, patterns));
        if (Array.Exists(beside, own => own.Length != 1) || beside.DistinctBy(own => own[0]).Count() < scans.Length)
        {
            throw new InputException(
                $"{patterns[0]}: --confounds finds {Phrase.Count(given.Length, "file")} for {Phrase.Count(scans.Length, "scan")}. "
                    + "Give a glob that matches one for each scan, or the name that the table has in each scan's folder."
            );
        }

        return Array.ConvertAll(beside, own => own[0]);
    }

    /// <summary>The table that fMRIPrep wrote beside a scan, if there is one.</summary>
    public static string? OfFmriprep(string scan) => Array.Find(FmriprepPaths(scan), File.Exists);

    private static string[] Beside(Scan scan, string[] patterns)
    {
        string folder = Path.GetDirectoryName(scan.File.Path) ?? "";
        return [.. patterns.SelectMany(pattern => Glob.Expand(Path.Combine(folder, pattern)))];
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

    private static string Own(Scan scan) =>
        scan.File.Confounds
        ?? OfFmriprep(scan.File.Path)
        ?? throw new InputException(
            $"{scan.File.Path}: there is no confounds table {Path.GetFileName(FmriprepPaths(scan.File.Path)[0])} beside it. "
                + "Add the tables to --confounds: a glob, or the name that they have in each scan's folder."
        );

    private static string[] FmriprepPaths(string scan)
    {
        var run = BidsName.Parts(scan).Where(part => part.Split('-') is [var key, _] && !OutputKeys.Contains(key));
        return Array.ConvertAll(FmriprepEndings, ending =>
            Path.Join(Path.GetDirectoryName(scan), string.Join('_', run.Append(ending)))
        );
    }
}
