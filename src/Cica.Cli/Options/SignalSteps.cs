using System.Globalization;
using Cica.Formats;
using Cica.Methods.States;

namespace Cica.Cli;

/// <summary>The chain of --steps. A region is given by its name, or by its number in the input or else in the step before.</summary>
internal sealed class SignalSteps
{
    private const string Known = "center, gsr, select=REGIONS, drop=REGIONS and average=TABLE";

    private readonly Func<IReadOnlyList<string>, SignalStep>[] _steps;

    /// <summary>Opens the steps' tables at once, so that a bad one is named before any scan is read.</summary>
    public SignalSteps(IEnumerable<string> steps) => _steps = [.. steps.Select(Open)];

    public List<SignalStep> For(IReadOnlyList<string> regions)
    {
        var steps = new List<SignalStep>();
        foreach (var make in _steps)
        {
            steps.Add(make(regions));
            regions = steps[^1].Rename(regions);
        }

        return steps;
    }

    private static Func<IReadOnlyList<string>, SignalStep> Open(string step)
    {
        switch (step.Split('=', 2, StringSplitOptions.TrimEntries))
        {
            case ["center"]:
                return _ => new CenterRegions();
            case ["gsr"]:
                return _ => new RemoveGlobalSignal();
            case [("select" or "drop") and var verb, [_, ..] list]:
                var listed = File.Exists(list) ? TextTable.Read(list) : null;
                return regions =>
                {
                    int[] chosen = listed is null
                        ? [.. list.Split('+').SelectMany(part => Expand(part, regions))]
                        : [.. RegionRows(listed, regions).Rows.Select(row => row.Region)];
                    return new SelectRegions(
                        Indices.Where(regions.Count, region => chosen.Contains(region) == (verb == "select"))
                    );
                };
            case ["average", [_, ..] path]:
                var table = TextTable.Read(path);
                return regions => Average(table, regions);
            default:
                throw new InputException($"--steps: '{step}' is not one of {Known}.");
        }
    }

    private static int Find(string cell, IReadOnlyList<string> regions)
    {
        int named = Indices.Find([cell], regions)[0];
        if (
            named >= 0
            || !double.TryParse(cell, CultureInfo.InvariantCulture, out double number)
            || !double.IsInteger(number)
            || number < 1
        )
        {
            return named;
        }

        // Regions that are called by numbers keep them when others are dropped, so a number is then no position.
        return regions.Any(name => name.All(char.IsAsciiDigit)) ? Indices.Find([$"{number:0}"], regions)[0]
            : number <= regions.Count ? (int)number - 1
            : -1;
    }

    /// <summary>One region, or all from one to another.</summary>
    private static IEnumerable<int> Expand(string part, IReadOnlyList<string> regions) =>
        (Find(part, regions) >= 0 ? [part] : part.Split(':', 2)).Select(end => Find(end, regions)).ToArray() is var ends
        && !ends.Contains(-1)
        && ends[0] <= ends[^1]
            ? Enumerable.Range(ends[0], ends[^1] - ends[0] + 1)
            : throw new InputException(
                $"--steps: '{part}' is not a file, one of the {regions.Count} regions, or a range of them. Write regions like 1:10+15, or list them in a table."
            );

    /// <summary>The column that names most regions, and the region of each row. The header counts as a row if it names one.</summary>
    private static (int Column, (int Region, IReadOnlyList<string> Cells)[] Rows) RegionRows(
        TextTable table,
        IReadOnlyList<string> regions
    )
    {
        int column = table.FindColumn("region", "roi", "node") is >= 0 and var named
            ? named
            : Indices
                .All(table.Header.Count)
                .MaxBy(candidate =>
                    table
                        .Rows.Select(row => Find(row[candidate], regions))
                        .Where(region => region >= 0)
                        .Distinct()
                        .Count()
                );
        var rows = table.Rows.Select(
            (cells, row) =>
                Find(cells[column], regions) is >= 0 and var region
                    ? (region, cells)
                    : throw new InputException(
                        $"{table.Path}, line {table.Line(row)}: {Phrase.Quote(cells[column])} is not one of the {regions.Count} regions ({Phrase.List(regions, 3)}). Give names, or numbers from 1."
                    )
        );
        return (
            column,
            [
                .. table.HasHeader && Find(table.Header[column], regions) is >= 0 and var first
                    ? rows.Prepend((first, table.Header))
                    : rows,
            ]
        );
    }

    private static AverageRegions Average(TextTable table, IReadOnlyList<string> regions)
    {
        int systems = table.FindColumn("system", "network", "group");
        (int Region, IReadOnlyList<string> Cells)[] rows;
        if (table.Header.Count == 1)
        {
            IReadOnlyList<string>[] all =
            [
                .. table.HasHeader && table.Rows.Count < regions.Count && systems < 0
                    ? table.Rows.Prepend(table.Header)
                    : table.Rows,
            ];
            (systems, rows) =
                all.Length == regions.Count
                    ? (0, all.Index().ToArray())
                    : throw new InputException(
                        $"{table.Path}: the table has {table.Rows.Count} rows for {regions.Count} regions. Give a row for each, or the two columns region and system."
                    );
        }
        else
        {
            (int column, rows) = RegionRows(table, regions);
            systems =
                systems >= 0 ? systems
                : table.Header.Count == 2 ? 1 - column
                : table.Column("system");
        }

        RegionSystem[] found =
        [
            .. rows.Where(row => !NumberText.IsMissing(row.Cells[systems]))
                .GroupBy(row => row.Cells[systems], row => row.Region, StringComparer.OrdinalIgnoreCase)
                .Select(system => new RegionSystem(system.Key, [.. system.Distinct()])),
        ];
        return found.Length > 1
            ? new(found)
            : throw new InputException(
                $"{table.Path}: the table has {Phrase.Count(found.Length, "system")}. Put the regions into at least two."
            );
    }
}
