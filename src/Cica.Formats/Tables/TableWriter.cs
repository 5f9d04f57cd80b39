using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace Cica.Formats;

/// <summary>
/// Writes tables in UTF-8, tab-separated unless the name ends in <c>.csv</c>. Numbers read back exactly, null and NaN
/// become n/a, and text stays text in a spreadsheet.
/// </summary>
internal static class TableWriter
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create("\t\r\n\",;|");

    private const string Missing = "n/a";
    private const int LongestNumber = 32;

    public static void Write(string path, IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows)
    {
        using var stream = Create(path, header, out char delimiter);
        foreach (var row in rows)
        {
            WriteLine(stream, row, delimiter);
        }
    }

    /// <summary>Writes a matrix. The header, if there is one, must also cover the row names, if there are any.</summary>
    public static void Write(
        string path,
        IEnumerable<string>? header,
        Matrix values,
        IReadOnlyList<string>? rowNames = null
    )
    {
        using var stream = Create(path, header, out char delimiter);
        var line = new byte[((values.Columns + 1) * LongestNumber) + 1];
        for (int row = 0; row < values.Rows; row++)
        {
            if (rowNames is not null)
            {
                stream.Write(Encoding.UTF8.GetBytes(Format(rowNames[row]) + delimiter));
            }

            stream.Write(line, 0, Format(values.Row(row), (byte)delimiter, line));
        }
    }

    private static Stream Create(string path, IEnumerable<string>? header, out char delimiter)
    {
        delimiter = FileNames.Extension(path) == ".csv" ? ',' : '\t';
        var stream = OutputFile.Create(path);
        if (header is not null)
        {
            WriteLine(stream, header, delimiter);
        }

        return stream;
    }

    private static void WriteLine(Stream stream, IEnumerable<object?> cells, char delimiter) =>
        stream.Write(Encoding.UTF8.GetBytes(string.Join(delimiter, cells.Select(Format)) + "\n"));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Format(ReadOnlySpan<double> row, byte delimiter, Span<byte> line)
    {
        int length = 0;
        foreach (double value in row)
        {
            int written = Missing.Length;
            if (double.IsNaN(value))
            {
                Encoding.ASCII.GetBytes(Missing, line[length..]);
            }
            else
            {
                value.TryFormat(line[length..], out written, default, CultureInfo.InvariantCulture);
            }

            length += written;
            line[length++] = delimiter;
        }

        length = Math.Max(length, 1);
        line[length - 1] = (byte)'\n';
        return length;
    }

    private static string Format(object? cell) =>
        cell switch
        {
            null or double.NaN or float.NaN => Missing,
            bool flag => flag ? "true" : "false",
            IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
            _ => Quote(SpreadsheetText.Guard(cell.ToString() ?? "")),
        };

    // Any delimiter is quoted, since a spreadsheet may split a line at one that the file does not use.
    private static string Quote(string text) =>
        text.AsSpan().IndexOfAny(NeedQuotes) >= 0 || text is ['#' or '%' or '/', ..] || text.Trim().Length < text.Length
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
}
