namespace Cica.Formats;

/// <summary>The order in which people list names: sub-2 before sub-10.</summary>
internal static class NaturalOrder
{
    public static IComparer<string> Comparer { get; } = Comparer<string>.Create(Compare);

    /// <summary>A text cut wherever digits start or end.</summary>
    public static IEnumerable<string> Runs(string text)
    {
        for (int start = 0, length; start < text.Length; start += length)
        {
            length = RunLength(text.AsSpan(start));
            yield return text.Substring(start, length);
        }
    }

    /// <summary>A name with * for each number, which the members of a numbered series share.</summary>
    public static string Pattern(string name) =>
        string.Concat(Runs(name).Select(run => char.IsAsciiDigit(run[0]) ? "*" : run));

    private static int Compare(string first, string second)
    {
        ReadOnlySpan<char> a = first,
            b = second;
        while (!a.IsEmpty && !b.IsEmpty)
        {
            bool numbers = char.IsAsciiDigit(a[0]) && char.IsAsciiDigit(b[0]);
            var (m, n) = numbers ? (RunLength(a), RunLength(b)) : (1, 1);
            ReadOnlySpan<char> x = numbers ? a[..m].TrimStart('0') : a[..1],
                y = numbers ? b[..n].TrimStart('0') : b[..1];
            int order = x.Length != y.Length ? x.Length - y.Length : x.SequenceCompareTo(y);
            if (order != 0)
            {
                return order;
            }

            a = a[m..];
            b = b[n..];
        }

        return a.Length != b.Length ? a.Length - b.Length : string.CompareOrdinal(first, second);
    }

    private static int RunLength(ReadOnlySpan<char> text)
    {
        int length = 1;
        while (length < text.Length && char.IsAsciiDigit(text[length]) == char.IsAsciiDigit(text[0]))
        {
            length++;
        }

        return length;
    }
}
