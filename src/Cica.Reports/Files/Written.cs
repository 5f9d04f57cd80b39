using System.Text.Json.Nodes;

namespace Cica.Reports;

/// <summary>A file or a folder that has been written.</summary>
public sealed class Written : IPrintable
{
    private readonly string _summary;
    private readonly JsonObject _json;

    internal Written(string summary, JsonObject json)
    {
        _summary = summary;
        _json = json;
    }

    /// <summary>The file or folder, as its destination names it.</summary>
    public required string Path { get; init; }

    /// <inheritdoc/>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <inheritdoc/>
    public void WriteSummary(TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        writer.WriteLine(_summary);
    }

    /// <inheritdoc/>
    public JsonObject ToJson() => _json.DeepClone().AsObject();
}
