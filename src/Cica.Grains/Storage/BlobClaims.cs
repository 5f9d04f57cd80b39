using Cica.Contracts;

namespace Cica.Grains;

/// <summary>
/// Keeps the blobs that an upload counts on until its job names them. A claim is an empty file, <c>HASH.first</c> or
/// <c>HASH.GUID</c>, so two uploads of one study hold a claim each.
/// </summary>
internal sealed class BlobClaims(string folder)
{
    private const string First = "first";

    private static readonly TimeSpan Life = TimeSpan.FromHours(1);

    public void Add(string blob)
    {
        try
        {
            File.OpenHandle(PathOf(blob, First), FileMode.CreateNew, FileAccess.Write).Dispose();
        }
        catch (IOException)
        {
            File.OpenHandle(PathOf(blob, $"{Guid.NewGuid():N}"), FileMode.CreateNew, FileAccess.Write).Dispose();
        }
    }

    /// <summary>Claims a blob for a client that uploads without asking first.</summary>
    public void Ensure(string blob)
    {
        // Most blobs have their first claim, which spares listing those of a large study for each subject.
        if (HasExpired(new FileInfo(PathOf(blob, First))) && !Current().Contains(blob))
        {
            Add(blob);
        }
    }

    /// <summary>Ends the oldest claim on each blob.</summary>
    public void Settle(IEnumerable<string> blobs)
    {
        var claims = Current();
        foreach (string blob in blobs.Distinct())
        {
            claims[blob].MinBy(claim => claim.LastWriteTimeUtc)?.Delete();
        }
    }

    public IEnumerable<string> Claimed() => Current().Select(claims => claims.Key);

    public void DeleteExpired()
    {
        foreach (var claim in new DirectoryInfo(folder).GetFiles().Where(HasExpired))
        {
            claim.Delete();
        }
    }

    private static bool HasExpired(FileInfo claim) => !claim.Exists || DateTime.UtcNow - claim.LastWriteTimeUtc > Life;

    private string PathOf(string blob, string holder) => Path.Combine(folder, $"{Blobs.Checked(blob)}.{holder}");

    private ILookup<string, FileInfo> Current() =>
        new DirectoryInfo(folder)
            .GetFiles()
            .Where(claim => !HasExpired(claim))
            .ToLookup(claim => Path.GetFileNameWithoutExtension(claim.Name));
}
