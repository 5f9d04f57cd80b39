using System.Text.Json.Nodes;

namespace Cica.Reports;

/// <summary>An answer that can be shown as the tool shows it, in words or as JSON.</summary>
public interface IPrintable
{
    /// <summary>What was left out, or makes the answer doubtful. The summary does not repeat these.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>Writes the answer in sentences and small tables.</summary>
    void WriteSummary(TextWriter writer);

    /// <summary>A new copy of the answer, with the fields that the tool prints with <c>--json</c>.</summary>
    JsonObject ToJson();
}
