namespace Cica.Formats;

/// <summary>The columns of text that lie among a table's numbers, such as the condition of each time point.</summary>
/// <param name="Headed">Their headings, by position. The names of the rows are not among them.</param>
/// <param name="Width">The number of cells in a record.</param>
internal sealed record LabelColumns(SortedDictionary<int, string> Headed, int Width)
{
    /// <summary>The numbers start within so many records, below any title and the header.</summary>
    private const int RecordsSearched = 8;

    /// <summary>A table with more than this share of unknown text is a list of people or files, and no series.</summary>
    private const double MostText = 0.25;

    public static LabelColumns? Find(DelimitedText text)
    {
        var records = text.Records();
        string[] header = [];
        for (int count = 0; count < RecordsSearched && records.Next(); count++)
        {
            int[] others = Indices.Where(records.Cells.Count, cell => !IsNumber(records, cell, text));
            if (others.Length == 0)
            {
                return null;
            }

            // R leaves out the heading of the row names.
            int shift = records.Cells.Count - header.Length;
            if (header.Length > 1 && shift is 0 or 1 && records.Cells.Count - others.Length > 1)
            {
                header = shift == 1 ? ["", .. header] : header;
                var found = Among(header, TextOnly(records, others, text));
                return found.Count > 0 ? new(found, header.Length) : null;
            }

            header = records.Texts();
        }

        return null;
    }

    private static bool IsNumber(RecordReader records, int cell, DelimitedText text) =>
        NumberText.TryParse(records[cell], text.Mark, out double value) && !double.IsNaN(value);

    /// <summary>Those of some columns that hold text, and no number, from the current record on.</summary>
    private static int[] TextOnly(RecordReader records, int[] columns, DelimitedText text)
    {
        var candidates = columns.ToList();
        var withText = new HashSet<int>();
        int seen = 0;
        do
        {
            candidates.RemoveAll(column => IsNumber(records, column, text));
            withText.UnionWith(candidates.Where(column => !NumberText.TryParse(records[column], text.Mark, out _)));
            seen++;
        } while (seen < DelimitedText.SampleRecords && candidates.Exists(column => column > 0) && records.Next());

        return [.. candidates.Where(withText.Contains)];
    }

    private static SortedDictionary<int, string> Among(string[] header, int[] texts)
    {
        var hidden = new SortedDictionary<int, string>();
        bool onlyLeading = texts.Length == 0 || texts[^1] == texts.Length - 1;
        if (onlyLeading)
        {
            return hidden;
        }

        // pandas writes its index before a column of names, which then name the rows.
        bool namesFollowIndex = texts[0] == 1 && Headings.RoleOf(header[0]) is Role.Index or Role.Place;
        if (namesFollowIndex && Headings.RoleOf(header[1]) is Role.Variable or Role.Place or Role.Time)
        {
            hidden[0] = header[0];
        }

        int names = hidden.Count;
        bool few = texts.Count(column => column > names) <= MostText * header.Length;
        foreach (int column in texts.Where(column => column > names))
        {
            var role = Headings.RoleOf(header[column]);
            if (role is Role.Label or Role.Place or Role.Time || (few && role != Role.Person))
            {
                hidden[column] = header[column];
            }
        }

        return hidden;
    }
}
