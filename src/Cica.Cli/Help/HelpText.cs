using System.Text.RegularExpressions;

namespace Cica.Cli;

/// <summary>Lays help out in sections, and wraps it to a width.</summary>
internal sealed partial class HelpText(TextWriter writer, int width)
{
    private const string Indent = "  ";

    private const int NarrowestText = 24;

    private bool _isEmpty = true;

    public void Paragraph(string text)
    {
        BeginSection();
        foreach (string line in Wrap(text, width))
        {
            writer.WriteLine(line);
        }
    }

    /// <summary>Lines that are never wrapped, since they are there to be copied.</summary>
    public void Lines(string heading, IEnumerable<string> lines)
    {
        BeginSection();
        writer.WriteLine($"{heading}:");
        foreach (string line in lines)
        {
            writer.WriteLine(Indent + line);
        }
    }

    /// <summary>Labels with their explanations beside them. An empty list leaves no trace.</summary>
    /// <param name="heading">What the list is of.</param>
    /// <param name="column">The room for a label. A longer one gets a line of its own.</param>
    /// <param name="items">The list.</param>
    public void List(string heading, int column, IEnumerable<(string Label, string Text)> items)
    {
        var lines = new List<string>();
        foreach (var (label, text) in items)
        {
            string beside = label;
            if (label.Length > column)
            {
                lines.Add(label);
                beside = "";
            }

            foreach (string line in Wrap(text, width - column - (2 * Indent.Length)))
            {
                lines.Add(beside.PadRight(column) + Indent + line);
                beside = "";
            }
        }

        if (lines.Count > 0)
        {
            Lines(heading, lines);
        }
    }

    private static IEnumerable<string> Wrap(string text, int room)
    {
        string line = "";
        foreach (string word in Word().Matches(text).Select(match => match.Value))
        {
            if (line != "" && line.Length + 1 + word.Length > Math.Max(room, NarrowestText))
            {
                yield return line;
                line = "";
            }

            line = line == "" ? word : $"{line} {word}";
        }

        yield return line;
    }

    /// <summary>A word, or a short default in its brackets, which stays in one piece.</summary>
    [GeneratedRegex(@"\[default: [^\]]{1,32}\]|\S+")]
    private static partial Regex Word();

    private void BeginSection()
    {
        if (!_isEmpty)
        {
            writer.WriteLine();
        }

        _isEmpty = false;
    }
}
