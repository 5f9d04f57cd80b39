using Cica.Numerics;

namespace Cica.Formats;

/// <summary>Opens a study's files and settles what they are: which hold scans, and which axis of those is time.</summary>
internal static class ScanSet
{
    private const int ScansNamed = 4;

    public static Scan[] Open(List<StudyFile> files, StudyOptions options, MemoryBudget budget, LoadLog log)
    {
        var opener = new ScanOpener(options, budget, files.Count);
        var opened = Compute.Map(files.Count, i => opener.TryOpen(files[i]));
        bool wantsMatrices = options.Screening == VariableScreening.Matrices;
        opened = Byproducts.Remove(opened, wantsMatrices, log);
        opened = Strays.Remove(opened, log);
        opened = Hemispheres.Join(opened, log);
        Versions.Check([.. opened.Select(file => file.File)], log);
        Scan[] scans = [.. opened.SelectMany(file => file.Scans)];
        if (log.Skipped.Count > 0)
        {
            string[] names = [.. log.Skipped.Distinct().Order(NaturalOrder.Comparer)];
            log.Notes.Add($"Skipped {Phrase.Count(names.Length, "other file")}: {Phrase.List(names)}.");
        }

        if (opener.SubjectAxis is { } axis)
        {
            log.Notes.Add($"Subjects lie along axis {axis} of the three-way array. --subject-axis overrides this.");
        }

        MatrixScan[] matrices = [.. scans.OfType<MatrixScan>().Where(scan => !scan.IsImage)];
        if (wantsMatrices)
        {
            Orientation.RequireSquare(matrices);
        }
        else if (matrices.Length > 0)
        {
            Orientation.Apply(matrices, options, log);
        }

        scans = Concatenations.Remove(scans, log);
        if (options.TrSeconds is null)
        {
            Array.ForEach(scans, Timing.Remark);
        }

        log.Notes.AddRange(Gather(scans, scan => scan.Notes));
        log.Warnings.AddRange(Gather(scans, scan => scan.Warnings));
        return scans;
    }

    /// <summary>Each remark once, with the files that it is about.</summary>
    private static IEnumerable<string> Gather(Scan[] scans, Func<Scan, IEnumerable<string>> remarks) =>
        from scan in scans
        from remark in remarks(scan)
        group scan.File.Path by remark into paths
        select $"{paths.Key}: {Phrase.List(paths.Distinct(), ScansNamed)}.";
}
