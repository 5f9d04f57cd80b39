using System.Runtime.CompilerServices;
using System.Text;

namespace Cica.Formats;

/// <summary>A cell's place in the text, without the spaces and quotes around it.</summary>
internal readonly record struct Cell(int Start, int Length, bool Quoted);

/// <summary>
/// Splits UTF-8 text into records of cells, with quoting as in RFC 4180 and any line end. Comment lines and empty
/// records are passed over. A space as the delimiter stands for any run of spaces and tabs.
/// </summary>
internal sealed class RecordReader(ArraySegment<byte> text, char delimiter)
{
    /// <summary>The delimiter of a table with one column.</summary>
    public const char None = '\n';

    private int _position;
    private int _nextLine = 1;
    private Range _comment;

    public List<Cell> Cells { get; } = [];

    /// <summary>The positions of cells to pass over in every record, the last first.</summary>
    public int[] Hidden { get; init; } = [];

    /// <summary>The number of cells in a whole record, those that are hidden included.</summary>
    public int FullWidth { get; init; }

    /// <summary>The last comment line between the previous record and the current one.</summary>
    public ReadOnlySpan<byte> Comment => text.AsSpan()[_comment];

    /// <summary>The line on which the current record starts, counted from 1.</summary>
    public int Line { get; private set; }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Filled { get; private set; }

    /// <summary>Whether a record of nothing but delimiters came just before the current one.</summary>
    public bool FollowsEmptyCells { get; private set; }

    public ReadOnlySpan<byte> this[int cell] =>
        cell < Cells.Count ? text.AsSpan(Cells[cell].Start, Cells[cell].Length) : [];

    public bool Next()
    {
        FollowsEmptyCells = false;
        _comment = default;
        while (_position < text.Count)
        {
            Line = _nextLine;
            Cells.Clear();
            Filled = 0;
            if (IsComment(text.AsSpan(_position).TrimStart(" \t"u8)))
            {
                _comment = _position..Find(text, _position, (byte)None);
                _position = _comment.End.Value;
            }
            else
            {
                Split(text);
                Hide();
            }

            _position += text.AsSpan(_position).StartsWith("\r\n"u8) ? 2 : 1;
            _nextLine++;
            if (Filled > 0)
            {
                return true;
            }

            FollowsEmptyCells |= Cells.Count > 1;
        }

        return false;
    }

    /// <summary>A cell as the text that was meant, without the escapes of quoting and of spreadsheets.</summary>
    public string Text(int cell)
    {
        string value = Encoding.UTF8.GetString(this[cell]);
        bool quoted = cell < Cells.Count && Cells[cell].Quoted;
        return SpreadsheetText.Unguard(quoted ? value.Replace("\"\"", "\"", StringComparison.Ordinal) : value.Trim());
    }

    public string[] Texts() => Array.ConvertAll(Indices.All(Cells.Count), Text);

    private void Hide()
    {
        if (Hidden.Length == 0)
        {
            return;
        }

        // A header that R wrote lacks the cell above the row names.
        int shift = Cells.Count == FullWidth - 1 ? 1 : 0;
        foreach (int cell in Hidden.Select(cell => cell - shift).Where(cell => cell >= 0 && Cells.Count > cell))
        {
            Cells.RemoveAt(cell);
        }

        Filled = Cells.FindLastIndex(cell => cell.Length > 0) + 1;
    }

    // A spreadsheet's #N/A is a value, and a lone # is the heading of a column of row numbers.
    private bool IsComment(ReadOnlySpan<byte> line) =>
        line switch
        {
            [(byte)'#', var next, ..] when next == delimiter && delimiter is ',' or ';' => false,
            [(byte)'#', ..] => !NumberText.StartsWithSpreadsheetError(line),
            [(byte)'%', (byte)' ' or (byte)'%', ..] or [(byte)'/', (byte)'/', (byte)' ', ..] => true,
            _ => line.StartsWith("sep="u8) && line[4..].IndexOfAny("\r\n"u8) is 0 or 1,
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(ReadOnlySpan<byte> all)
    {
        for (int at = _position; ; at++)
        {
            while (at < all.Length && IsPadding(all[at]))
            {
                at++;
            }

            var cell = at < all.Length && all[at] == '"' ? ReadQuoted(all, ref at) : default;
            if (!cell.Quoted)
            {
                int start = at,
                    end = at = Find(all, at, (byte)delimiter);
                while (end > start && IsPadding(all[end - 1]))
                {
                    end--;
                }

                cell = new(start, end - start, false);
            }

            if (cell.Length > 0 || cell.Quoted || delimiter != ' ')
            {
                Cells.Add(cell);
                Filled = cell.Length > 0 ? Cells.Count : Filled;
            }

            if (at == all.Length || all[at] is (byte)'\n' or (byte)'\r')
            {
                _position = at;
                return;
            }
        }
    }

    // A quote that is not closed just before a delimiter or a line end is an ordinary character.
    private Cell ReadQuoted(ReadOnlySpan<byte> all, ref int at)
    {
        int close = at + 1;
        while (all[close..].IndexOf((byte)'"') is >= 0 and var distance)
        {
            close += distance;
            if (all[close..].StartsWith("\"\""u8))
            {
                close += 2;
                continue;
            }

            int end = Find(all, close + 1, (byte)delimiter, padOnly: true);
            if (end < 0)
            {
                break;
            }

            var cell = new Cell(at + 1, close - at - 1, true);
            _nextLine += all[at..close].Count((byte)'\n');
            at = end;
            return cell;
        }

        return default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPadding(byte value) => value == ' ' || (value == '\t' && delimiter != '\t');

    /// <summary>The next delimiter or line end; -1 if only padding may come before it and something else does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Find(ReadOnlySpan<byte> all, int at, byte stop, bool padOnly = false)
    {
        byte other = stop == ' ' ? (byte)'\t' : stop;
        for (
            ;
            at < all.Length && all[at] != stop && all[at] != other && all[at] is not ((byte)'\n' or (byte)'\r');
            at++
        )
        {
            if (padOnly && !IsPadding(all[at]))
            {
                return -1;
            }
        }

        return at;
    }
}
