using System.Text;
using System.Text.Unicode;

namespace Cica.Formats;

/// <summary>Turns a text file, in whichever encoding a spreadsheet or an editor saved it, into UTF-8.</summary>
internal static class TextDecoding
{
    private const int WesternCodePage = 1252;
    private const int Probe = 4096;

    public static ArraySegment<byte> ToUtf8(string path, ArraySegment<byte> bytes)
    {
        if (bytes.AsSpan() is [(byte)'P', (byte)'K', 3, 4, ..] or [0xd0, 0xcf, 0x11, 0xe0, ..])
        {
            throw FileProblem.NotSeries(path, "this is a workbook or an archive, not text. Save a series as CSV; a table of participants may be .xlsx.");
        }

        if (Detect(bytes) is { } encoding)
        {
            bytes = Encoding.UTF8.GetBytes(encoding.GetString(bytes));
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
