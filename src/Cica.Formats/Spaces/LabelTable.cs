using System.Globalization;

namespace Cica.Formats;

/// <summary>The names of an atlas's labels or of a template's maps: a number and a name on each line, or names alone in order.</summary>
internal static class LabelTable
{
    private static readonly string[] Extensions = [".tsv", ".csv", ".txt"];

    /// <summary>The table beside an image: under its name, or under the part of that before the first underscore.</summary>
    public static string? Beside(string image)
    {
        string stem = FileNames.Stem(image);
        return new[] { stem, stem.Split('_')[0] }
            .SelectMany(name =>
                Extensions.Select(extension => Path.Join(Path.GetDirectoryName(image), name + extension))
            )
            .FirstOrDefault(path => path != image && File.Exists(path));
    }

    /// <summary>The name of each label, from the table that was given or else from one beside the image that fits.</summary>
    /// <returns>The names and their table, or null if there is none.</returns>
    public static (string[] Names, string Path)? Find(string image, string? given, int[] labels)
    {
        if (given is not null)
        {
            return (Read(given, labels), given);
        }

        try
        {
            return Beside(image) is { } found ? (Read(found, labels), found) : null;
        }
        catch (InputException)
        {
            // A file of the same name may be about something else.
            return null;
        }
    }

    private static string[] Read(string path, int[] labels)
    {
        if (PlainNames(path) is { } plain)
        {
            return InOrder(path, plain, labels.Length);
        }

        var table = TextTable.Read(path);
        int numbers = Math.Max(0, table.FindColumn("index", "id", "number", "value"));
        int names = table.FindColumn("name", "label_name", "region", "roi_name", "network", "label");
        names = names < 0 || names == numbers ? (numbers == 0 ? 1 : 0) : names;
        Dictionary<int, string> byLabel = [];

        // Without a heading, the first line is a label like the others.
        foreach (var row in table.Rows.Prepend(table.Header).Where(row => names < row.Count))
        {
            if (
                int.TryParse(row[numbers], CultureInfo.InvariantCulture, out int label) && row[names].Any(char.IsLetter)
            )
            {
                byLabel[label] = row[names];
            }
        }

        int[] lacking = Array.FindAll(labels, label => !byLabel.ContainsKey(label));
        if (lacking.Length > 0)
        {
            throw new InputException(
                $"{path}: there is no name for {Phrase.List(lacking.Select(label => $"{label}"))}. "
                    + "Give a line for each label, with its number and then its name."
            );
        }

        return Array.ConvertAll(labels, label => byLabel[label]);
    }

    /// <summary>The lines of a file that holds names alone, which may have spaces in them. Otherwise null.</summary>
    private static string[]? PlainNames(string path)
    {
        if (!Extensions.Contains(Path.GetExtension(path)) || !File.Exists(path))
        {
            return null;
        }

        string[] lines =
        [
            .. File.ReadLines(path).Select(line => line.Trim()).Where(line => line is not ("" or ['#', ..])),
        ];
        bool isTable = lines.Any(line =>
            line.Split(' ', '\t', ',', ';')[0].All(char.IsAsciiDigit) || line.Contains('\t', StringComparison.Ordinal)
        );
        bool hasColumns = lines.All(line => line.Contains(',', StringComparison.Ordinal));
        return isTable || hasColumns ? null : lines;
    }

    private static string[] InOrder(string path, string[] names, int count)
    {
        string[] headings = ["name", "names", "label", "labels", "region", "network", "background"];
        if (names.Length == count + 1 && headings.Contains(names[0], StringComparer.OrdinalIgnoreCase))
        {
            return names[1..];
        }

        if (names.Length != count)
        {
            throw new InputException(
                $"{path}: there are {Phrase.Count(names.Length, "name")} for {count} labels or maps. Give a line for each, in order."
            );
        }

        return names;
    }
}
