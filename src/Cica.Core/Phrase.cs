namespace Cica;

/// <summary>Pieces of messages.</summary>
internal static class Phrase
{
    private const int LongestQuote = 40;

    /// <summary>"a, b, c and 12 more".</summary>
    public static string List(IEnumerable<string> items, int most = 8)
    {
        string[] all = [.. items];
        return all.Length <= most
            ? string.Join(", ", all)
            : $"{string.Join(", ", all[..most])} and {all.Length - most:N0} more";
    }

    /// <summary>"1 file" or "3 files".</summary>
    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";

    public static string Shape<T>(IEnumerable<T> lengths) => string.Join(" x ", lengths);

    /// <summary>Text from a file, cut short and without the characters that a terminal would act on.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(LongestQuote).Select(c => char.IsControl(c) ? '?' : c))}"
        + (text.Length > LongestQuote ? "...'" : "'");
}
