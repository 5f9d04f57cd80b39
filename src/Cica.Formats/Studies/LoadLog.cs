namespace Cica.Formats;

/// <summary>What the user is to be told about the loading of a study.</summary>
internal sealed class LoadLog
{
    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Files in folders or globs that are no scans.</summary>
    public List<string> Skipped { get; } = [];
}
