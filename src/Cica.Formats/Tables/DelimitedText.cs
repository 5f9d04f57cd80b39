using System.Text;

namespace Cica.Formats;

/// <summary>A text table whose encoding, delimiter and decimal mark have been worked out from its content.</summary>
internal sealed class DelimitedText
{
    /// <summary>The number of records that decide the dialect and the place of the header.</summary>
    public const int SampleRecords = 40;

    private readonly ArraySegment<byte> _text;

    public DelimitedText(ByteSource source)
    {
        Path = source.Path;
        _text = TextDecoding.ToUtf8(Path, source.ReadToEnd(isTable: true), out string? warning);
        Warning = warning;
        Delimiter = FindDelimiter();
        Mark = FindMark();
    }

    public string Path { get; }

    /// <summary>What is doubtful about the encoding.</summary>
    public string? Warning { get; }

    public char Delimiter { get; }

    public DecimalMark Mark { get; }

    /// <summary>Columns that <see cref="Records"/> passes over.</summary>
    public LabelColumns? Hidden { get; set; }

    public RecordReader Records() =>
        new(_text, Delimiter)
        {
            Hidden = Hidden is null ? [] : [.. Hidden.Headed.Keys.Reverse()],
            FullWidth = Hidden?.Width ?? 0,
        };

    /// <summary>The most frequent of some widths, and the greatest of those that are equally frequent.</summary>
    public static int UsualWidth(IEnumerable<int> widths)
    {
        var (usual, most, run, previous) = (0, 0, 0, -1);
        int[] sorted = [.. widths];
        Array.Sort(sorted);
        foreach (int width in sorted)
        {
            (run, previous) = (width == previous ? run + 1 : 1, width);
            (usual, most) = run >= most ? (width, run) : (usual, most);
        }

        return usual;
    }

    /// <summary>The error for a cell that should be a number.</summary>
    public static string NotANumber(int line, int column, string cell) =>
        $"line {line}, column {column + 1} holds {Phrase.Quote(cell)}, "
        + (
            NumberText.TryParse(cell, DecimalMark.Point, out _)
                ? "where the comma may be a decimal mark or separate thousands. Save the table with decimal points and no grouping."
                : "which is not a number. Correct it, or write n/a if the value is missing."
        );

    private char FindDelimiter()
    {
        var spaces = new Lazy<Trial>(() => Try(' '));
        foreach (char delimiter in "\t;|,")
        {
            // Spaces win only if they alone give numbers, as in "1,5 2,5" or a mixture of spaces and tabs.
            // Nor do they where the delimiter alone gives every record one width, as with spaces inside names.
            if (
                _text.AsSpan().Contains((byte)delimiter)
                && Try(delimiter) is { Regular: true } trial
                && (
                    trial.Numeric
                    || spaces.Value is not { Regular: true, Numeric: true }
                    || (trial.Even && !spaces.Value.Even)
                )
            )
            {
                return delimiter;
            }
        }

        return spaces.Value.Regular ? ' ' : RecordReader.None;
    }

    private Trial Try(char delimiter)
    {
        var records = new RecordReader(_text, delimiter);
        var widths = new List<int>();
        int numeric = 0;
        while (widths.Count < SampleRecords && records.Next())
        {
            widths.Add(records.Cells.Count);
            bool IsNumber(int cell) => NumberText.TryParse(records[cell], DecimalMark.Point, out _);
            numeric +=
                records.Filled > 1
                && IsNumber(1)
                && IsNumber(records.Filled / 2)
                && IsNumber(records.Filled - 1)
                && (IsNumber(0) || !char.IsAsciiDigit((char)records[0][^1]) || records[0].IndexOfAny(" \t,"u8) < 0)
                    ? 1
                    : 0;
        }

        // Most records are split, or else the last ones are, below a title of several lines.
        int split = widths.Count(width => width > 1);
        bool regular = 2 * split > widths.Count || (widths is [.., > 1 and var before, var last] && before == last);
        return new(regular, 2 * numeric >= split, widths.Distinct().Count() == 1);
    }

    private DecimalMark FindMark()
    {
        if (!_text.AsSpan().Contains(Delimiter == ',' ? (byte)'"' : (byte)','))
        {
            return DecimalMark.Point;
        }

        var mark = DecimalMark.Unknown;
        var records = Records();
        for (int count = 0; (mark == DecimalMark.Unknown || count < SampleRecords) && records.Next(); count++)
        {
            for (int cell = 0; cell < records.Filled; cell++)
            {
                var text = records[cell];
                if (
                    (!mark.HasFlag(DecimalMark.Point) && text.Contains((byte)'.'))
                    || (!mark.HasFlag(DecimalMark.Comma) && text.Contains((byte)','))
                )
                {
                    mark |= NumberText.Evidence(Encoding.UTF8.GetString(text));
                }
            }
        }

        return mark == DecimalMark.Unknown && Delimiter == ';' && !_text.AsSpan().Contains((byte)'.')
            ? DecimalMark.Comma
            : mark;
    }

    private sealed record Trial(bool Regular, bool Numeric, bool Even);
}
