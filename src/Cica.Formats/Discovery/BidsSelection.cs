using System.Text.Json;

namespace Cica.Formats;

/// <summary>Picks one series for each run from a BIDS or fMRIPrep folder, by the names of the files.</summary>
internal static class BidsSelection
{
    /// <summary>Entities of which a study has one value, with the option that chooses it, if there is one.</summary>
    private static readonly (string Key, string? Option)[] Exclusive =
    [
        ("task", "--task"),
        ("space", "--space"),
        ("res", null),
        ("den", null),
        ("hemi", null),
        ("echo", null),
        ("part", null),
        ("desc", "--desc"),
        ("seg", null),
        ("atlas", null),
    ];

    private static readonly string[] OtherFolders = ["derivatives", "sourcedata", "code"];

    /// <summary>Keeps the functional series of a BIDS folder, and all the files of any other.</summary>
    public static string[] Series(string folder, string[] files, LoadLog log)
    {
        string[] series = Array.FindAll(files, IsSeries);
        string[] own = Array.FindAll(series, file =>
            !OtherFolders.Contains(Path.GetRelativePath(folder, file).Split(Path.DirectorySeparatorChar)[0])
        );
        if (own.Length > 0 && own.Length < series.Length)
        {
            log.Notes.Add(
                $"The series under {Path.Join(folder, "derivatives")} and its like are left out. Name that folder to use them."
            );
        }

        return own.Length > 0 ? own
            : series.Length > 0 ? series
            : files;
    }

    /// <summary>Applies the filters, and stops if what is left is still several studies.</summary>
    public static List<StudyFile> Filter(List<StudyFile> files, StudyOptions options)
    {
        (string Key, string Option, string? Wanted)[] filters =
        [
            ("task", "--task", options.Task),
            ("space", "--space", options.TemplateSpace),
            ("desc", "--desc", options.Desc),
            ("run", "--run", options.Run),
            ("ses", "--visit", options.Visit),
        ];
        foreach (var (key, option, wanted) in filters.Where(filter => filter.Wanted is not null))
        {
            var matching = files.FindAll(file => Same(Value(file, key), wanted!, key));
            files =
                matching.Count > 0
                    ? matching
                    : throw new InputException(
                        $"{option} {wanted}: no scan has that {key}. The scans have: {Phrase.List(files.Select(file => Value(file, key) ?? "none").Distinct())}."
                    );
        }

        var found = files.FindAll(file => file.MayBeStray && IsSeries(file.Path));
        foreach (var (key, option) in Exclusive)
        {
            if (found.Select(file => Value(file, key) ?? "none").Distinct().ToArray() is { Length: > 1 } values)
            {
                throw new InputException(
                    $"{found[0].Path}: the scans are of several kinds ({key}: {Phrase.List(values)}). "
                        + $"Choose one with {option ?? $"a glob such as '**/*{key}-{values.First(value => value != "none")}*'"}."
                );
            }
        }

        return files.ConvertAll(file =>
            IsSeries(file.Path) ? file with { TrSeconds = file.TrSeconds ?? SidecarTr(file.Path) } : file
        );
    }

    private static bool IsSeries(string path) =>
        BidsName.Parts(path) is [['s', 'u', 'b', '-', ..], .., var suffix]
        && FileNames.Kind(path) switch
        {
            FileKind.Volume or FileKind.Cifti or FileKind.Gifti => suffix == "bold",
            _ => false,
        };

    private static string? Value(StudyFile file, string key) =>
        key == "ses" ? file.Visit : BidsName.Entity(file.Path, key);

    private static bool Same(string? value, string wanted, string key)
    {
        string Plain(string label) =>
            (label.StartsWith($"{key}-", StringComparison.Ordinal) ? label[(key.Length + 1)..] : label).TrimStart('0');
        return Plain(value ?? "none").Equals(Plain(wanted), StringComparison.OrdinalIgnoreCase);
    }

    // BIDS gives the sidecar the last word on timing. One that cannot be read leaves it to the header.
    private static double? SidecarTr(string path)
    {
        string sidecar = Path.Join(Path.GetDirectoryName(path), $"{FileNames.Stem(path)}.json");
        try
        {
            using var json = File.Exists(sidecar) ? JsonDocument.Parse(File.ReadAllText(sidecar)) : null;
            return
                json?.RootElement.TryGetProperty("RepetitionTime", out var tr) == true
                && tr.GetDouble() is > 0 and var seconds
                ? seconds
                : null;
        }
        catch (Exception exception)
            when (exception is JsonException or IOException or InvalidOperationException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
