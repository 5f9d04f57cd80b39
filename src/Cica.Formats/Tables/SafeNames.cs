using System.Globalization;
using System.Text;

namespace Cica.Formats;

/// <summary>File names for users' ids that are safe, and distinct, on every system.</summary>
internal static class SafeNames
{
    private const int Longest = 64;

    /// <summary>A name without extension for each id. Names that would clash, in any letter case, are numbered.</summary>
    public static string[] For(IEnumerable<string> ids) =>
        Distinct(ids.Select(Clean), StringComparer.OrdinalIgnoreCase);

    /// <summary>The names, with _2, _3 and so on after those that repeat an earlier one.</summary>
    public static string[] Distinct(IEnumerable<string> names, StringComparer comparer)
    {
        string[] result = [.. names];
        var taken = new HashSet<string>(result, comparer);
        var repeats = new Dictionary<string, int>(comparer);
        for (int i = 0; i < result.Length; i++)
        {
            string name = result[i];
            if (!repeats.TryAdd(name, 1))
            {
                do
                {
                    result[i] = $"{name}_{++repeats[name]}";
                } while (!taken.Add(result[i]));
            }
        }

        return result;
    }

    private static string Clean(string id)
    {
        var name = new StringBuilder();
        foreach (char c in id.Take(Longest))
        {
            bool isAccent = char.GetUnicodeCategory(c) == UnicodeCategory.NonSpacingMark && name.Length > 0;
            name.Append(char.IsLetterOrDigit(c) || isAccent || (c is '-' or '.' && name.Length > 0) ? c : '_');
        }

        string clean = name.ToString().TrimEnd('.'),
            device = clean.Split('.')[0].ToUpperInvariant();
        bool reserved =
            device is "" or "CON" or "PRN" or "AUX" or "NUL"
            || (device.Length == 4 && device[..3] is "COM" or "LPT" && char.IsAsciiDigit(device[3]));
        return reserved ? "_" + clean : clean;
    }
}
