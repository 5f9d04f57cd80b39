using System.Text.Json.Nodes;
using Cica.Methods;

namespace Cica.Reports;

/// <summary>A column of blocks in a report. The page draws them from data, so no text can become markup.</summary>
internal sealed class Panel(MapLibrary maps)
{
    private const int LongestTable = 2000;

    public JsonArray Blocks { get; } = [];

    public Panel Heading(string text) => Add(new() { ["kind"] = "heading", ["text"] = text });

    public Panel Text(string text) => Add(new() { ["kind"] = "text", ["text"] = text });

    public Panel Table(
        string title,
        IEnumerable<string> header,
        IEnumerable<IEnumerable<string>> rows,
        bool folded = false
    ) =>
        Add(
            RecordJson.Fields(
                new
                {
                    Kind = "table",
                    Title = title,
                    Header = header,
                    Rows = rows.Take(LongestTable),
                    Folded = folded,
                }
            )
        );

    public Panel Chart(Chart chart) => Add(chart.ToJson());

    /// <summary>A chooser, under which only the chosen option's blocks are drawn.</summary>
    public Panel Choice(string label, IEnumerable<string> options, Action<Panel, int> fill, int chosen = 0) =>
        Add(
            new()
            {
                ["kind"] = "choice",
                ["label"] = label,
                ["chosen"] = chosen,
                ["options"] = new JsonArray(
                    [
                        .. options.Select(
                            (name, index) => new JsonObject { ["name"] = name, ["blocks"] = Inner(fill, index) }
                        ),
                    ]
                ),
            }
        );

    /// <summary>Sets of maps side by side, one component at a time: on the brain if the space has one, else as charts.</summary>
    /// <param name="space">The maps' variables.</param>
    /// <param name="groups">The sets.</param>
    /// <param name="details">Adds what is shown with a component.</param>
    /// <param name="chosen">The component that is shown first.</param>
    /// <param name="noun">What each map is of.</param>
    public Panel Maps(
        Formats.VariableSpace space,
        IReadOnlyList<MapGroup> groups,
        Action<Panel, int>? details = null,
        int chosen = 0,
        string noun = "Component"
    )
    {
        if (maps.TryAdd(space, groups) is not { } block)
        {
            return Text(
                "These maps are left out, to keep this file small enough to mail. They are in the result folder."
            );
        }

        int shown = groups[0].Maps.Columns - (int)block["omitted"]!;
        block["noun"] = noun;
        block["chosen"] = chosen < shown ? chosen : 0;
        block["details"] = details is null
            ? null
            : new JsonArray([.. Enumerable.Range(0, shown).Select(k => Inner(details, k))]);
        return Add(block);
    }

    private JsonArray Inner(Action<Panel, int> fill, int index)
    {
        var panel = new Panel(maps);
        fill(panel, index);
        return panel.Blocks;
    }

    private Panel Add(JsonObject block)
    {
        Blocks.Add(block);
        return this;
    }
}
