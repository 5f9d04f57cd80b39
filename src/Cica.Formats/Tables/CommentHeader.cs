using System.Text;

namespace Cica.Formats;

/// <summary>A header that is written as a comment just above the numbers, as by C-PAC, AFNI and numpy.savetxt.</summary>
internal static class CommentHeader
{
    /// <summary>The names of so many columns, or null if the comment is prose, or only counts the columns.</summary>
    public static string[]? Names(ReadOnlySpan<byte> comment, int columns)
    {
        string line = Encoding.UTF8.GetString(comment);
        char[] separators = line.AsSpan().ContainsAny("\t,;") ? ['\t', ',', ';'] : [' '];
        string[] names = [.. line.Split(separators).Select(name => name.Trim('#', ' ', '"')).Where(name => name != "")];
        if (names.Length != columns || columns < 2 || names.Distinct().Count() < columns)
        {
            return null;
        }

        // Between spaces, a sentence may have as many words as the table has columns.
        bool mayBeProse =
            separators is [' ']
            && line.Count(c => c == '#') < columns
            && !Headings.NamesOnlyTime(names[0])
            && 2 * names.Count(name => name.Any(c => char.IsAsciiDigit(c) || c == '_')) <= columns;
        return !mayBeProse && AxisLabels.From(names).Kind is LabelKind.Named or LabelKind.Numbered ? names : null;
    }
}
