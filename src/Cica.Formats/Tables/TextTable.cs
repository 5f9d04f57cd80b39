using System.Globalization;

namespace Cica.Formats;

/// <summary>A table of text cells, such as a list of participants. Every row is as long as the header.</summary>
internal sealed class TextTable
{
    private readonly DelimitedText _text;
    private readonly int[] _lines;

    private TextTable(DelimitedText text, List<(int Line, string[] Cells)> records)
    {
        int margin = records.Min(record => Array.FindIndex(record.Cells, cell => cell != ""));
        records = records.ConvertAll(record => (record.Line, record.Cells[Math.Max(margin, 0)..]));
        records = records[FindHeader(records.ConvertAll(record => record.Cells), text.Delimiter)..];
        string[] first = records[0].Cells;
        HasHeader =
            !Array.TrueForAll(first, cell => NumberText.TryParse(cell, text.Mark, out _)) || first is ["", _, ..];
        var body = HasHeader ? records[1..] : records;

        // R leaves out the heading of the row names.
        bool shifted =
            HasHeader && body.Count > 0 && body.TrueForAll(record => Filled(record.Cells) == first.Length + 1);
        first = shifted ? ["", .. first] : first;
        int width = Math.Max(
            Filled(first),
            body.Select(record => Math.Min(first.Length, Filled(record.Cells))).DefaultIfEmpty().Max()
        );
        if (body.Find(record => Filled(record.Cells) > width) is { Cells: not null } wide)
        {
            throw new InputException(
                $"{text.Path}: line {wide.Line} has {Filled(wide.Cells)} cells, but line {records[0].Line} has {width}. "
                    + "Put quotes around text that holds the delimiter."
            );
        }

        (_text, _lines) = (text, [.. body.Select(record => record.Line)]);
        Header = HasHeader
            ? first[..width]
            : [.. Enumerable.Range(1, width).Select(n => n.ToString(CultureInfo.InvariantCulture))];
        Rows =
        [
            .. body.Select(record =>
                Array.ConvertAll(Indices.All(width), i => record.Cells.ElementAtOrDefault(i) ?? "")
            ),
        ];
    }

    public string Path => _text.Path;

    /// <summary>False if the first row is all numbers. It is then a row like the others, and the header counts from 1.</summary>
    public bool HasHeader { get; }

    public IReadOnlyList<string> Header { get; }

    public IReadOnlyList<IReadOnlyList<string>> Rows { get; }

    public static TextTable Read(string path)
    {
        using var source = ByteSource.Open(path);
        var text = new DelimitedText(source);
        var records = new List<(int, string[])>();
        for (var reader = text.Records(); reader.Next();)
        {
            if (reader.Texts() is var cells && Filled(cells) > 0)
            {
                records.Add((reader.Line, cells));
            }
        }

        return records.Count > 0
            ? new TextTable(text, records)
            : throw new InputException(
                $"{path}: the file holds nothing but empty lines and comments. Export it again."
            );
    }

    /// <summary>The line of the file on which a row starts, counted from 1.</summary>
    public int Line(int row) => _lines[row];

    /// <summary>The column of the first of the names that the header has, ignoring case and punctuation, or -1.</summary>
    public int FindColumn(params string[] names)
    {
        static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();
        int[] exact = Indices.Find(names, Header),
            loose = Indices.Find(names.Select(Key), [.. Header.Select(Key)]);
        return exact.Zip(loose, (a, b) => a >= 0 ? a : b).FirstOrDefault(column => column >= 0, -1);
    }

    public int Column(string name) =>
        FindColumn(name) is >= 0 and var column
            ? column
            : throw new InputException(
                $"{Path}: there is no column {Phrase.Quote(name)}. Choose one of {Phrase.List(Header.Select(Phrase.Quote), 20)}."
            );

    public bool IsMissing(int row, int column) => NumberText.IsMissing(Rows[row][column]);

    /// <summary>Reads a cell as a number, which is NaN if the value is missing.</summary>
    public bool TryNumber(int row, int column, out double value) =>
        NumberText.TryParse(Rows[row][column], _text.Mark, out value);

    /// <inheritdoc cref="TryNumber"/>
    public double Number(int row, int column) =>
        TryNumber(row, column, out double value)
            ? value
            : throw new InputException($"{Path}: {DelimitedText.NotANumber(Line(row), column, Rows[row][column])}");

    /// <summary>Finds each subject's row, by the given column or else by the one that names the most subjects.</summary>
    public TableJoin Join(IReadOnlyList<string> ids, int? idColumn = null) => TableJoin.Find(this, ids, idColumn);

    private static int Filled(string[] cells) => Array.FindLastIndex(cells, cell => cell != "") + 1;

    // Titles above the header fill one cell or far fewer than the rows do; between spaces, they have any other count.
    private static int FindHeader(List<string[]> records, char delimiter)
    {
        int usual = DelimitedText.UsualWidth(records.Take(DelimitedText.SampleRecords).Select(Filled));
        return Math.Max(
            0,
            records.FindIndex(cells =>
                delimiter == ' '
                    ? usual - cells.Length is 0 or 1
                    : Filled(cells) >= Math.Min(usual, Math.Max(2, usual - 1))
            )
        );
    }
}
