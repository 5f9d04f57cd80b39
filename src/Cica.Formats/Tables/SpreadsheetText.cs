using System.Globalization;

namespace Cica.Formats;

/// <summary>Keeps a spreadsheet from running text as a formula, with an apostrophe that cica's readers take off again.</summary>
internal static class SpreadsheetText
{
    public static string Guard(string text) => NeedsGuard(text) ? "'" + text : text;

    public static string Unguard(string text) =>
        text switch
        {
            ['\'', .. var rest] when NeedsGuard(rest) => rest,
            ['=', '"', .. var inner, '"'] when !inner.Contains('"', StringComparison.Ordinal) => inner,
            _ => text,
        };

    private static bool NeedsGuard(string text) =>
        text.TrimStart('\'', ' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] bare
        && !double.TryParse(bare, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
}
