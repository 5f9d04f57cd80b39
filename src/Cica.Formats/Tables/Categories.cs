using System.Globalization;
using System.Text;

namespace Cica.Formats;

/// <summary>The ways in which people spell one category.</summary>
internal static class Categories
{
    /// <summary>Sex and handedness as BIDS lists them, and answers.</summary>
    private static readonly string[][] Synonyms =
    [
        ["male", "m"],
        ["female", "f"],
        ["other", "o"],
        ["left", "l"],
        ["right", "r"],
        ["ambidextrous", "a", "ambi"],
        ["yes", "y"],
        ["no", "n"],
    ];

    /// <summary>Text with each accent joined to its letter, as all but macOS write it.</summary>
    public static string Composed(string text, NormalizationForm form = NormalizationForm.FormC)
    {
        try
        {
            return text.Normalize(form);
        }
        catch (ArgumentException)
        {
            // What is not valid Unicode has no other spelling.
            return text;
        }
    }

    /// <summary>Equal for two spellings of one category: M and male, "Site A" and site_a, 1 and 1.0.</summary>
    public static string Key(string text)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
        {
            return (number + 0.0).ToString(CultureInfo.InvariantCulture);
        }

        // In genotypes such as AA, Aa and aa, the case is the meaning.
        if (text is [var first, var second] && char.ToLowerInvariant(first) == char.ToLowerInvariant(second))
        {
            return text;
        }

        string[] words = Composed(text, NormalizationForm.FormKC).TrimEnd('.')
            .ToLowerInvariant()
            .Split([' ', '_', '\u00a0'], StringSplitOptions.RemoveEmptyEntries);
        string key = string.Join(' ', words);
        return Array.Find(Synonyms, spellings => spellings.Contains(key))?[0] ?? key;
    }
}
