using System.IO.Hashing;

namespace Cica.Contracts;

/// <summary>Bytes that are passed on piece by piece, and can be asked for again.</summary>
internal delegate void BlobSource(Action<ReadOnlySpan<byte>> sink);

/// <summary>The names of blobs.</summary>
internal static class Blobs
{
    public static string NameOf(BlobSource source)
    {
        var hash = new XxHash128();
        source(hash.Append);
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    public static string NameOf(byte[] bytes) => NameOf(sink => sink(bytes));

    public static bool IsName(string name) => name is { Length: > 0 and <= 64 } && name.All(IsAllowed);

    /// <summary>A name from a caller becomes part of a path only through here.</summary>
    public static string Checked(string name)
    {
        if (!IsName(name))
        {
            throw new JobException(
                $"'{name}' is no job id or blob name: use up to 64 lower-case letters, digits and hyphens.",
                isInputError: true
            );
        }

        return name;
    }

    private static bool IsAllowed(char letter) =>
        char.IsAsciiLetterLower(letter) || char.IsAsciiDigit(letter) || letter == '-';
}
