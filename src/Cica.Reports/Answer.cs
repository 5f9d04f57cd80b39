using System.Text.Json.Nodes;
using Cica.Methods;

namespace Cica.Reports;

/// <summary>What a question about a saved result gave: a typed value, with its warnings and its words.</summary>
public sealed class Answer<T> : IPrintable
    where T : class
{
    private readonly Action<TextWriter, T> _summarize;

    internal Answer(T value, Action<TextWriter, T> summarize, IEnumerable<string> warnings)
    {
        Value = value;
        Warnings = [.. warnings];
        _summarize = summarize;
    }

    /// <summary>The figures.</summary>
    public T Value { get; }

    /// <inheritdoc/>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Makes the JSON, which by default has the value's own fields.</summary>
    internal Func<T, JsonObject> Fields { get; init; } = RecordJson.Fields;

    /// <inheritdoc/>
    public void WriteSummary(TextWriter writer) => _summarize(writer, Value);

    /// <inheritdoc/>
    public JsonObject ToJson() => Fields(Value);
}
