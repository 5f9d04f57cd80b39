using System.Text;

namespace Cica.Formats;

/// <summary>
/// Joins European accents to their letters, which macOS may store apart. cica runs without ICU, and there
/// <see cref="string.Normalize()"/> does nothing.
/// </summary>
internal static class Accents
{
    private static readonly (char Mark, string Letters, string Joined)[] Table =
    [
        ('\u0300', "aeiouAEIOU", "àèìòùÀÈÌÒÙ"),
        ('\u0301', "aceilnorsuyzACEILNORSUYZ", "áćéíĺńóŕśúýźÁĆÉÍĹŃÓŔŚÚÝŹ"),
        ('\u0302', "aceghijosuwyACEGHIJOSUWY", "âĉêĝĥîĵôŝûŵŷÂĈÊĜĤÎĴÔŜÛŴŶ"),
        ('\u0303', "ainouAINOU", "ãĩñõũÃĨÑÕŨ"),
        ('\u0308', "aeiouyAEIOUY", "äëïöüÿÄËÏÖÜŸ"),
        ('\u030a', "auAU", "åůÅŮ"),
        ('\u030c', "cdelnrstzCDELNRSTZ", "čďěľňřšťžČĎĚĽŇŘŠŤŽ"),
        ('\u0327', "cgklnrstCGKLNRST", "çģķļņŗşţÇĢĶĻŅŖŞŢ"),
    ];

    public static string Join(string text)
    {
        if (!text.AsSpan().ContainsAnyInRange(Table[0].Mark, Table[^1].Mark))
        {
            return text;
        }

        var result = new StringBuilder(text);
        foreach (var (mark, letters, joined) in Table)
        {
            for (int i = 0; i < letters.Length; i++)
            {
                result.Replace($"{letters[i]}{mark}", $"{joined[i]}");
            }
        }

        return result.ToString();
    }
}
