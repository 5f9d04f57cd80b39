using System.Text.Json.Nodes;
using Cica.Formats;
using Cica.Methods;

namespace Cica.Reports;

/// <summary>A column of blocks in a report. The page draws them from data, so no text can become markup.</summary>
internal sealed class Panel(MapLibrary maps)
{
    private const int LongestTable = 2000;

    private const string NoRoom =
        "These maps are left out, to keep this file small enough to mail. They are in the result folder.";

    public JsonArray Blocks { get; } = [];

    /// <summary>Whether <see cref="Maps"/> draws this space on a brain or a scalp.</summary>
    public static bool CanPlace(VariableSpace space) => space.IsOnBrain || ElectrodesOf(space) is not null;

    public Panel Heading(string text) => Add(new() { ["kind"] = "heading", ["text"] = text });

    public Panel Text(string text) => Add(new() { ["kind"] = "text", ["text"] = text });

    public Panel Table(
        string title,
        IEnumerable<string> header,
        IEnumerable<IEnumerable<string>> rows,
        bool folded = false
    )
    {
        IEnumerable<string>[] all = [.. rows];
        string fullTitle =
            all.Length > LongestTable
                ? $"{title} (only the first {LongestTable:N0} of {all.Length:N0} rows are shown)"
                : title;
        return Add(
            RecordJson.Fields(
                new
                {
                    Kind = "table",
                    Title = fullTitle,
                    Header = header,
                    Rows = all.Take(LongestTable),
                    Folded = folded,
                }
            )
        );
    }

    public Panel Chart(Chart chart) => Add(chart.ToJson());

    /// <summary>A chooser, under which only the chosen option's blocks are drawn.</summary>
    public Panel Choice(string label, IEnumerable<string> options, Action<Panel, int> fill, int chosen = 0) =>
        Add(
            new()
            {
                ["kind"] = "choice",
                ["label"] = label,
                ["chosen"] = chosen,
                ["options"] = new JsonArray([
                    .. options.Select(
                        (name, index) => new JsonObject { ["name"] = name, ["blocks"] = Inner(fill, index) }
                    ),
                ]),
            }
        );

    /// <summary>Sets of maps side by side, one component at a time: on a brain or a scalp if the space has one, else as charts.</summary>
    /// <param name="space">The maps' variables.</param>
    /// <param name="groups">The sets.</param>
    /// <param name="details">Adds what is shown with a component.</param>
    /// <param name="chosen">The component that is shown first.</param>
    /// <param name="noun">What each map is of.</param>
    /// <param name="heading">What the variables are called, if a table said so.</param>
    public Panel Maps(
        VariableSpace space,
        IReadOnlyList<MapGroup> groups,
        Action<Panel, int>? details = null,
        int chosen = 0,
        string noun = "Component",
        string? heading = null
    )
    {
        if (maps.TryAdd(space, groups) is not { } block)
        {
            return Text(NoRoom);
        }

        int shown = groups[0].Maps.Columns - (int)block["omitted"]!;
        block["noun"] = noun;
        block["axis"] = AxisOf(space, heading);
        block["electrodes"] = ElectrodesOf(space);
        block["chosen"] = chosen < shown ? chosen : 0;
        block["details"] = details is null
            ? null
            : new JsonArray([.. Enumerable.Range(0, shown).Select(k => Inner(details, k))]);
        return Add(block);
    }

    /// <summary>Sets of regions in colours on one image. The space must lie on a brain.</summary>
    /// <param name="space">The regions.</param>
    /// <param name="sets">Each region's set, counted from 1.</param>
    /// <param name="order">The sets, counted from 0, with those to show at first in front.</param>
    /// <param name="noun">What a set is.</param>
    /// <param name="title">The title.</param>
    /// <param name="caption">A line under the image.</param>
    public Panel RegionSets(VariableSpace space, int[] sets, int[] order, string noun, string title, string caption)
    {
        var members = Matrix.Create(sets.Length, sets.Max(), (region, set) => sets[region] == set + 1 ? 1 : 0);
        return OnBrain(
            space,
            members,
            new
            {
                Kind = "region-sets",
                Order = order,
                Noun = noun,
                Title = title,
                Caption = caption,
            }
        );
    }

    /// <summary>Regions at their centres in a glass brain, once for each set of links. The space must lie on a brain.</summary>
    /// <param name="space">All regions.</param>
    /// <param name="nodes">Those to draw, counted from 0.</param>
    /// <param name="colours">The colour of each of those, counted from 1.</param>
    /// <param name="sets">The links, which are drawn on one scale.</param>
    public Panel Connections(VariableSpace space, int[] nodes, int[] colours, IReadOnlyList<Links> sets) =>
        OnBrain(
            space,
            Matrix.Create(space.Count, 1, (region, _) => nodes.Contains(region) ? 1 : 0),
            new
            {
                Kind = "connections",
                Nodes = nodes,
                Colours = colours,
                Sets = sets,
                Limit = sets.SelectMany(links => links.Values).Select(Math.Abs).Append(double.Epsilon).Max(),
            }
        );

    private static JsonObject? AxisOf(VariableSpace space, string? heading) =>
        NamedAxis.Of(space, heading) is { } axis
            ? RecordJson.Fields(
                new
                {
                    axis.Title,
                    Type = axis.IsOrdered ? Reports.Chart.TypeOf(axis) : null,
                    Places = axis.IsOrdered ? axis.Places : null,
                }
            )
            : null;

    private static JsonNode? ElectrodesOf(VariableSpace space) =>
        space is RegionSpace { IsNamed: true } && Scalp.Of(space.Names) is { } places
            ? RecordJson.From(
                from place in places.Index()
                where place.Item is not null
                select new
                {
                    Variable = place.Index,
                    place.Item.Name,
                    place.Item.X,
                    place.Item.Y,
                }
            )
            : null;

    /// <summary>A block with these fields, and with maps that mark regions by 1 and 0.</summary>
    private Panel OnBrain(VariableSpace space, Matrix marks, object fields)
    {
        if (maps.TryAdd(space, [new MapGroup("", marks, Labels.Counted("Set", marks.Columns))]) is not { } block)
        {
            return Text(NoRoom);
        }

        foreach (var (name, value) in RecordJson.Fields(fields))
        {
            block[name] = value?.DeepClone();
        }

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
