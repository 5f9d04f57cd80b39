namespace Cica.Formats;

/// <summary>Where the numbers of a table lie among its titles, header, row names and empty margins.</summary>
/// <param name="FirstLine">The line of the first row of numbers.</param>
/// <param name="FirstValue">The first cell of a record that holds a number.</param>
/// <param name="Width">The number of cells up to the last number.</param>
/// <param name="NameColumn">The cell that holds the row's name, or -1.</param>
/// <param name="Header">The names of the columns of numbers.</param>
/// <param name="Corner">The heading of the row names.</param>
internal sealed record TableFrame(
    int FirstLine,
    int FirstValue,
    int Width,
    int NameColumn,
    string[]? Header,
    string Corner
)
{
    /// <summary>Fewer rising whole numbers than this may well be data.</summary>
    private const int ShortestIndex = 4;

    public int Columns => Width - FirstValue;

    /// <summary>The headings of further columns of text, between the row names and the numbers.</summary>
    public string[] OtherNames { get; init; } = [];

    public static TableFrame Find(DelimitedText text)
    {
        var rows = Row.Sample(text);
        int cells = DelimitedText.UsualWidth(rows.Where(row => row.IsNumeric).Select(row => row.Count));
        int first = rows.FindIndex(row => row.IsNumeric && (row.Count == cells || !row.HasText));
        if (first < 0)
        {
            throw NoNumbers(text, rows);
        }

        var body = rows[first..];
        var header = rows[..first].Find(row => row.CanHead(cells, body[0].Margin));
        if (header is null && body.Count > 1 && IsNumericHeader(body[0], body[1..]))
        {
            (header, body) = (body[0], body[1..]);
        }

        if (rows[..first].Find(row => row.LooksLikeData) is { } faulty)
        {
            throw new InputException($"{text.Path}: {faulty.Fault()}");
        }

        // R leaves out the heading of the row names.
        int shift = header is not null && header.Count == cells - 1 && body.Exists(row => row.Filled == cells) ? 1 : 0;
        string Heading(int cell) => header is null || cell < shift ? "" : header.Text(cell - shift);
        int margin = Math.Min(body.Min(row => row.Margin), header?.Margin + shift ?? int.MaxValue);
        int width = Math.Max(
            Math.Min(cells, body.Max(row => row.Filled)),
            Math.Min(cells, header?.Filled + shift ?? 0)
        );

        // Empty last cells are missing values, unless they only come from a delimiter that ends every line.
        width = header is null && cells - width == 1 && !EndsEmpty(text, body[0].Line, width) ? cells : width;
        int value = margin;
        while (value < width - 1 && 2 * body.Count(row => row.IsText(value)) > body.Count)
        {
            value++;
        }

        // A word at the start of a row of numbers heads a column of names, in whatever order those come.
        bool cornered = header is { IsNumeric: true, HasText: true } && shift == 0 && HeadsNames(Heading(margin));
        if (
            value == margin
            && width - margin > 1
            && (cornered || IsIndex(body, margin, header is null ? null : Heading(margin)))
        )
        {
            value++;
        }

        string[]? names = header is null ? null : [.. Enumerable.Range(value, width - value).Select(Heading)];
        return new(body[0].Line, value, width, value > margin ? margin : -1, names, Heading(margin))
        {
            OtherNames = [.. Enumerable.Range(margin + 1, Math.Max(0, value - margin - 1)).Select(Heading)],
        };
    }

    private static bool EndsEmpty(DelimitedText text, int firstLine, int width)
    {
        var records = text.Records();
        while (records.Next())
        {
            if (records.Line >= firstLine && records.Filled > width)
            {
                return false;
            }
        }

        return true;
    }

    private static InputException NoNumbers(DelimitedText text, List<Row> rows) =>
        rows.Count == 0
            ? new InputException($"{text.Path}: the file holds nothing but empty lines and comments. Export it again.")
            : FileProblem.NotSeries(text.Path, $"this is not a table of numbers: {rows[^1].Fault()}");

    // pandas and atlas tools head columns with numbers: an empty corner shows it, or whole numbers above fractions.
    private static bool IsNumericHeader(Row row, List<Row> below)
    {
        int margin = below.Min(other => other.Margin);
        double[] numbers = [.. row.Numbers[row.Margin..row.Filled].Select(number => number ?? double.NaN)];
        bool cornered =
            (row.Margin == margin + 1 || row.Count == below[0].Count - 1)
            && below.TrueForAll(other => other.Margin == margin);
        return cornered
                ? AreRising(numbers)
                    && (below[0].IsText(margin) || AreRising([.. below.Select(other => other.Number(margin))]))
            : row.HasText
                ? HeadsNames(row.Text(margin)) && (Sequences.AreWhole(numbers[1..]) || Sequences.Advance(numbers[1..]))
            : numbers.Length >= ShortestIndex
                && AreRising(numbers)
                && row.IsWrittenWhole
                && below.TrueForAll(other => other.HasFractions);
    }

    private static bool IsIndex(List<Row> body, int column, string? heading)
    {
        double[] numbers = [.. body.Select(row => row.Number(column))];
        if (heading is not null && HeadsNames(heading))
        {
            return heading == "" || AreRising(numbers, whole: !Headings.NamesTime(heading));
        }

        return numbers.Length >= ShortestIndex
            && numbers[0] is 0 or 1
            && AreRising(numbers)
            && numbers[^1] == numbers[0] + numbers.Length - 1
            && body.TrueForAll(row => row.HasFractions);
    }

    private static bool HeadsNames(string heading) => Headings.RoleOf(heading) is Role.Time or Role.Index or Role.Place;

    private static bool AreRising(double[] numbers, bool whole = true) =>
        numbers
            .Select(
                (number, i) =>
                    number >= 0 && (!whole || double.IsInteger(number)) && (i == 0 || number > numbers[i - 1])
            )
            .All(holds => holds);

    /// <summary>One of the first records, with each cell as a number, NaN if it is missing, or null if it is text.</summary>
    private sealed class Row
    {
        private readonly string?[] _texts;

        private Row(RecordReader records, DecimalMark mark, bool keepTexts)
        {
            (Line, Filled, Margin) = (records.Line, records.Filled, records.Cells.FindIndex(cell => cell.Length > 0));
            (Numbers, _texts) = (new double?[records.Cells.Count], new string?[records.Cells.Count]);
            int numbers = 0,
                fractions = 0,
                lastText = -1,
                texts = 0;
            for (int cell = 0; cell < Count; cell++)
            {
                bool isNumber = NumberText.TryParse(records[cell], mark, out double number);
                Numbers[cell] = isNumber ? number : null;
                _texts[cell] = isNumber && !keepTexts ? null : records.Text(cell);
                (lastText, texts) = isNumber ? (lastText, texts) : (cell, texts + 1);
                numbers += isNumber && records[cell].Length > 0 ? 1 : 0;
                fractions += isNumber && double.IsFinite(number) && !double.IsInteger(number) ? 1 : 0;
            }

            (HasText, HasFractions) = (texts > 0, fractions > 0);
            IsNumeric = numbers > 0 && (texts == 0 || lastText - Margin + 1 == texts) && texts <= Math.Max(1, numbers);
            LooksLikeData = numbers > texts && (fractions > 0 || numbers > 4 * texts);
        }

        public int Line { get; }

        public int Count => Numbers.Length;

        public int Filled { get; }

        /// <summary>The number of empty cells at the start.</summary>
        public int Margin { get; }

        public double?[] Numbers { get; }

        /// <summary>Whether the record is numbers, perhaps after some names.</summary>
        public bool IsNumeric { get; }

        public bool HasText { get; }

        public bool HasFractions { get; }

        /// <summary>Whether the record is mostly measurements, and so no title or header even if it has a fault.</summary>
        public bool LooksLikeData { get; }

        public bool IsWrittenWhole => _texts.All(text => text is not null && text.All(char.IsAsciiDigit));

        public static List<Row> Sample(DelimitedText text)
        {
            var rows = new List<Row>();
            var records = text.Records();
            int plain = 0;
            while (rows.Count < DelimitedText.SampleRecords && records.Next())
            {
                // Only the records up to the first of plain numbers can be a header.
                rows.Add(new Row(records, text.Mark, keepTexts: plain == 0));
                plain += rows[^1].IsNumeric && rows[^1].HasFractions ? 1 : 0;
            }

            return rows;
        }

        public bool IsText(int cell) => cell < Count && Numbers[cell] is null;

        public double Number(int cell) => cell < Count ? Numbers[cell] ?? double.NaN : double.NaN;

        public string Text(int cell) => cell < Count ? _texts[cell] ?? "" : "";

        /// <summary>Whether this names the columns of records with so many cells. A title leaves most cells empty.</summary>
        public bool CanHead(int cells, int margin) =>
            Count >= cells - 1
            && Filled <= cells
            && _texts.Count(text => text is not "") is var named
            && (named == cells - margin || (named > 1 && 2 * named >= cells - margin) || Margin > margin);

        public string Fault() =>
            Array.FindLastIndex(Numbers, number => number is null) is >= 0 and var cell
                ? DelimitedText.NotANumber(Line, cell, Text(cell))
                : $"line {Line} has another number of cells than the others. Write n/a for missing values.";
    }
}
