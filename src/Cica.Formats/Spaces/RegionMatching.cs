using System.Globalization;

namespace Cica.Formats;

/// <summary>Says which region of an atlas each variable of a table is.</summary>
internal static class RegionMatching
{
    /// <summary>The position among the atlas's regions of each variable, and a word for how they were matched.</summary>
    public static (int[] Regions, string Rule) Match(RegionSpace table, Parcellation atlas, string path)
    {
        int[]? byName =
            table.IsNamed && atlas.Names is not null
                ? Indices.Find(table.Names.Select(Key), [.. atlas.Names.Select(Key)])
                : null;
        if (byName is not null && !byName.Contains(-1) && byName.Distinct().Count() == byName.Length)
        {
            return (byName, "name");
        }

        if (LabelsOf(table) is { } labels)
        {
            int[] byLabel = Indices.Find(labels, atlas.Labels);
            RequireFound(byLabel, table, path, "is not among its labels");
            return (byLabel, "label");
        }

        // Names that contradict the order show that it cannot be trusted.
        if (byName is not null && byName.Index().Any(found => found.Item >= 0 && found.Item != found.Index))
        {
            RequireFound(byName, table, path, "is not among its names");
        }

        if (table.Count != atlas.Labels.Length)
        {
            throw new InputException(
                $"{path}: the atlas has {Phrase.Count(atlas.Labels.Length, "label")}, but the tables have {table}, with no names that say which they are. "
                    + "Give the atlas that the tables were made with, or head each variable with its label."
            );
        }

        return (Indices.All(table.Count), "order");
    }

    /// <summary>The labels in names such as 2001 or region_17. Null if there are none, or if they only count the columns.</summary>
    private static int[]? LabelsOf(RegionSpace table)
    {
        if (!table.IsNamed)
        {
            return null;
        }

        string prefix = Prefix(table.Names[0]);
        var labels = new int[table.Count];
        for (int i = 0; i < labels.Length; i++)
        {
            string name = table.Names[i];
            if (
                Prefix(name) != prefix
                || !int.TryParse(name.AsSpan(prefix.Length), CultureInfo.InvariantCulture, out labels[i])
            )
            {
                return null;
            }
        }

        bool counts = labels[0] <= 1 && labels.Index().All(label => label.Item == labels[0] + label.Index);
        return counts || labels.Distinct().Count() < labels.Length ? null : labels;
    }

    private static void RequireFound(int[] regions, RegionSpace table, string path, string fault)
    {
        int[] lacking = Indices.Where(regions.Length, i => regions[i] < 0);
        if (lacking.Length > 0)
        {
            throw new InputException(
                $"{path}: the atlas does not fit the tables. Each of these {lacking.Length:N0} of their {table.Count:N0} variables {fault}: "
                    + $"{Phrase.List(Indices.Pick(table.Names, lacking).Select(Phrase.Quote))}. Give the atlas that the tables were made with."
            );
        }
    }

    private static string Prefix(string name) => name.TrimEnd("0123456789".ToCharArray());

    private static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();
}
