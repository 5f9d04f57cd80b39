namespace Cica.Formats;

/// <summary>The columns of text that lie among a table's numbers, such as the condition of each time point.</summary>
/// <param name="Headed">Their headings, by position. The names of the rows are not among them.</param>
/// <param name="Width">The number of cells in a record.</param>
internal sealed record LabelColumns(SortedDictionary<int, string> Headed, int Width)
{
    private const int RecordsSearched = 8;

    public static LabelColumns? Find(DelimitedText text)
    {
        var records = text.Records();
        string[] header = [];
        for (int count = 0; count < RecordsSearched && records.Next(); count++)
        {
            bool IsText(int cell) => !NumberText.TryParse(records[cell], text.Mark, out _);
            int[] texts = Indices.Where(records.Cells.Count, IsText);
            int shift = records.Cells.Count - header.Length;
            if (header.Length > 1 && shift is 0 or 1 && texts.Length < records.Filled - 1)
            {
                // R leaves out the heading of the row names.
                var found = Among(shift == 1 ? ["", .. header] : header, texts);
                return found.Count > 0 ? new(found, records.Cells.Count) : null;
            }

            if (texts.Length == 0)
            {
                break;
            }

            header = records.Texts();
        }

        return null;
    }

    private static SortedDictionary<int, string> Among(string[] header, int[] texts)
    {
        var hidden = new SortedDictionary<int, string>();
        if (texts.Length == 0 || texts[^1] == texts.Length - 1)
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
        foreach (int column in texts.Where(column => column > names))
        {
            if (Headings.RoleOf(header[column]) is Role.Label or Role.Place or Role.Time)
            {
                hidden[column] = header[column];
            }
        }

        return hidden;
    }
}
