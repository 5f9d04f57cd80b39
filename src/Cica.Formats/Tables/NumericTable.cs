using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Formats;

/// <summary>A table of numbers, with the header and the row names that it may have. Missing values are NaN.</summary>
internal sealed record NumericTable(Matrix Values, string[]? ColumnNames, string[]? RowNames)
{
    /// <summary>The heading of the row names.</summary>
    public string Corner { get; init; } = "";

    /// <summary>Whether rows of empty cells were passed over between the rows of numbers.</summary>
    public bool HasGaps { get; init; }

    /// <summary>The headings of the columns of text that do not name the rows.</summary>
    public IReadOnlyList<string> LeftOut { get; init; } = [];

    public static NumericTable Read(string path)
    {
        using var source = ByteSource.Open(path);
        return Read(source);
    }

    public static NumericTable Read(ByteSource source)
    {
        var text = new DelimitedText(source);
        text.Hidden = LabelColumns.Find(text);
        var frame = TableFrame.Find(text);
        string[]? header = frame.Header;
        var (values, names, hasGaps) = (new List<double>(), new List<string>(), false);
        var records = text.Records();
        InputException? footer = null;
        while (records.Next())
        {
            if (records.Line < frame.FirstLine)
            {
                continue;
            }

            if (values.Count == 0 && header is null && !records.Comment.IsEmpty)
            {
                header = CommentHeader.Names(records.Comment, frame.Width)?[frame.FirstValue..];
            }

            // A line of words may close the table, but no numbers may follow it.
            if (
                values.Count > 0
                && records.Filled <= frame.FirstValue + 1
                && frame.Columns > 1
                && IsProse(records, text)
            )
            {
                footer ??= Ragged(text, frame, records);
                continue;
            }

            if (footer is not null)
            {
                throw footer;
            }

            if (records.Cells.Count < frame.Width || records.Filled > frame.Width)
            {
                throw Ragged(text, frame, records);
            }

            hasGaps |= values.Count > 0 && records.FollowsEmptyCells;
            CollectionsMarshal.SetCount(values, values.Count + frame.Columns);
            ReadRow(text, records, frame.FirstValue, CollectionsMarshal.AsSpan(values)[^frame.Columns..]);
            if (frame.NameColumn >= 0)
            {
                names.Add(records.Text(frame.NameColumn));
            }
        }

        var matrix = new Matrix(values.Count / frame.Columns, frame.Columns, [.. values]);
        return new(matrix, header, frame.NameColumn >= 0 ? [.. names] : null)
        {
            Corner = frame.Corner,
            HasGaps = hasGaps,
            LeftOut = [.. frame.OtherNames.Concat(text.Hidden?.Headed.Values.AsEnumerable() ?? [])],
        };
    }

    public NumericArray ToArray() =>
        new("table", [Values.Rows, Values.Columns], Values.Values, ColumnMajor: false)
        {
            AxisNames = [RowNames, ColumnNames],
            AxisHeadings = [Corner, ""],
            LeftOut = [.. Columns(heading => heading != "" && Headings.RoleOf(heading) != Role.Variable)],
            Lost = [.. Columns(heading => Headings.RoleOf(heading) == Role.Variable)],
            HasGaps = HasGaps,
        };

    private IEnumerable<string> Columns(Func<string, bool> headed) =>
        LeftOut.Where(headed).Select(heading => $"the column {Phrase.Quote(heading)}");

    private static bool IsProse(RecordReader records, DelimitedText text) =>
        records.Text(records.Filled - 1) is [var first, ..] last
        && char.IsLetter(first)
        && !NumberText.TryParse(last, text.Mark, out _);

    private static InputException Ragged(DelimitedText text, TableFrame frame, RecordReader records) =>
        new(
            $"{text.Path}: line {records.Line} has {Phrase.Count(records.Filled, "cell")}, but the other lines have {frame.Width}. "
                + "Check whether the file was cut short, and write n/a for missing values."
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadRow(DelimitedText text, RecordReader records, int first, Span<double> row)
    {
        for (int i = 0; i < row.Length; i++)
        {
            if (!NumberText.TryParse(records[first + i], text.Mark, out row[i]))
            {
                throw new InputException(
                    $"{text.Path}: {DelimitedText.NotANumber(records.Line, first + i, records.Text(first + i))}"
                );
            }
        }
    }
}
