namespace Cica.Formats;

/// <summary>The families of formats that cica reads.</summary>
internal enum FileKind
{
    Unknown,
    Volume,
    Cifti,
    Gifti,
    Table,
    Npy,
    Npz,
    Matlab,
    R,
    Recording,
}

/// <summary>What a file's name says about it, in any letter case and with or without <c>.gz</c>.</summary>
internal static class FileNames
{
    public const string Readable =
        "NIfTI, ANALYZE, CIFTI-2, GIFTI, EDF, BDF, .npy, .npz, .mat, .rds, .RData and delimited text (.csv, .tsv, .txt, .1D)";

    private static readonly string[] CiftiTypes =
    [
        ".dtseries",
        ".ptseries",
        ".dscalar",
        ".pscalar",
        ".dlabel",
        ".plabel",
        ".dconn",
        ".pconn",
    ];

    private static readonly string[] GiftiTypes = [".func", ".time", ".shape", ".label", ".surf"];

    public static FileKind Kind(string path) =>
        Extension(path) switch
        {
            ".nii" or ".hdr" or ".img" => FileKind.Volume,
            ".csv" or ".tsv" or ".txt" or ".1d" or ".dat" or ".tab" or ".par" or ".netts" => FileKind.Table,
            ".edf" or ".bdf" => FileKind.Recording,
            ".npy" => FileKind.Npy,
            ".npz" => FileKind.Npz,
            ".mat" => FileKind.Matlab,
            ".rds" or ".rdata" or ".rda" => FileKind.R,
            var other when other.EndsWith(".nii", StringComparison.Ordinal) => FileKind.Cifti,
            var other when other.EndsWith(".gii", StringComparison.Ordinal) => FileKind.Gifti,
            _ => FileKind.Unknown,
        };

    public static bool IsGzip(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    /// <summary>The extension in lower case and without <c>.gz</c>: <c>.nii</c>, <c>.dtseries.nii</c>.</summary>
    public static string Extension(string path)
    {
        string name = Path.GetFileName(IsGzip(path) ? path[..^3] : path).ToLowerInvariant();
        string last = Path.GetExtension(name),
            before = Path.GetExtension(name[..^last.Length]);
        bool twofold =
            (last == ".nii" && CiftiTypes.Contains(before)) || (last == ".gii" && GiftiTypes.Contains(before));
        return twofold ? before + last : last;
    }

    /// <summary>The name without its folder and its extensions.</summary>
    public static string Stem(string path) =>
        Path.GetFileName(path)[..^(Extension(path).Length + (IsGzip(path) ? 3 : 0))];

    /// <summary>The words of the name, in lower case.</summary>
    public static string[] Words(string path) => Stem(path).ToLowerInvariant().Split('_', '-', '.', ' ');

    /// <summary>The other half of a header and image pair, or null if there is none.</summary>
    public static string? Companion(string path, string extension)
    {
        string stem = Path.Join(Path.GetDirectoryName(path), Stem(path)),
            upper = extension.ToUpperInvariant();
        return Array.Find(
            [stem + extension, stem + extension + ".gz", stem + upper, stem + upper + ".GZ"],
            File.Exists
        );
    }
}
