using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Cica.Formats;

/// <summary>Turns a text file, in whichever encoding a spreadsheet or an editor saved it, into UTF-8.</summary>
internal static class TextDecoding
{
    private const int WesternCodePage = 1252;
    private const int Probe = 4096;

    public static ArraySegment<byte> ToUtf8(string path, ArraySegment<byte> bytes, out string? warning)
    {
        warning = null;
        if (bytes.AsSpan() is [(byte)'P', (byte)'K', 3, 4, ..] or [0xd0, 0xcf, 0x11, 0xe0, ..])
        {
            throw FileProblem.NotSeries(
                path,
                "this is a workbook or an archive, not text. Save a series as CSV; a table of participants may be .xlsx."
            );
        }

        if (Detect(bytes) is { } encoding)
        {
            bool isWestern = encoding.CodePage == WesternCodePage;
            string text = (isWestern ? MostlyUtf8(bytes) : null) ?? encoding.GetString(bytes);
            if (isWestern && LooksForeign(text))
            {
                warning =
                    $"{path}: the file is not UTF-8, and was read in the Western code page, which seems to garble its names. Save it as UTF-8.";
            }

            bytes = Encoding.UTF8.GetBytes(text);
        }

        while (bytes.AsSpan().StartsWith(Encoding.UTF8.Preamble))
        {
            bytes = bytes[Encoding.UTF8.Preamble.Length..];
        }

        // DOS programs close a text with Ctrl-Z.
        bytes = bytes[..bytes.AsSpan().TrimEnd((byte)0x1a).Length];
        return bytes.AsSpan().Contains((byte)0)
            ? throw new InputException($"{path}: the file is not text. cica reads {FileNames.Readable}.")
            : bytes;
    }

    private static Encoding? Detect(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xff, 0xfe, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xfe, 0xff, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xff, 0xfe, ..] => Encoding.Unicode,
            [0xfe, 0xff, ..] => Encoding.BigEndianUnicode,
            _ when bytes.Contains((byte)0) && MostlyZero(bytes, 1) => Encoding.Unicode,
            _ when bytes.Contains((byte)0) && MostlyZero(bytes, 0) => Encoding.BigEndianUnicode,
            _ when Utf8.IsValid(bytes) => null,
            _ => Western(),
        };

    /// <summary>UTF-8 into which a few Western characters were pasted, or null unless most of its accents are UTF-8.</summary>
    private static string? MostlyUtf8(ReadOnlySpan<byte> bytes)
    {
        string replaced = Encoding.UTF8.GetString(bytes);
        int strays = replaced.AsSpan().Count('\ufffd');
        if (replaced.Count(c => !char.IsAscii(c)) <= 3 * strays)
        {
            return null;
        }

        var text = new StringBuilder(bytes.Length);
        while (!bytes.IsEmpty)
        {
            bool valid = Rune.DecodeFromUtf8(bytes, out var rune, out int used) == OperationStatus.Done;
            text.Append(valid ? rune.ToString() : Western().GetString(bytes[..used]));
            bytes = bytes[used..];
        }

        return text.ToString();
    }

    // Western words seldom have four accented letters in a row. Cyrillic or Chinese, read as Western, have little else.
    private static bool LooksForeign(string text)
    {
        int run = 0;
        foreach (char c in text)
        {
            run = char.IsAscii(c) ? 0 : run + 1;
            if (run == 4)
            {
                return true;
            }
        }

        return false;
    }

    // UTF-16 without a byte-order mark: every other byte of digits and Latin letters is 0.
    private static bool MostlyZero(ReadOnlySpan<byte> bytes, int first)
    {
        int length = Math.Min(bytes.Length, Probe),
            zeros = 0;
        for (int i = first; i < length; i += 2)
        {
            zeros += bytes[i] == 0 ? 1 : 0;
        }

        return zeros > length / 4;
    }

    public static Encoding Western() => CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!;
}
