namespace Cica.Contracts;

/// <summary>
/// The cluster's store of blobs: subjects and study descriptions, each named by the XXH128 of its bytes in lower-case
/// hexadecimal. Every key reaches the same store.
/// </summary>
[Alias("cica.store")]
public interface IStoreGrain : IGrainWithIntegerKey
{
    /// <summary>The most bytes that one call carries.</summary>
    const int ChunkBytes = 4 << 20;

    /// <summary>Those of <paramref name="blobs"/> that the store does not hold.</summary>
    [Alias("missing")]
    Task<string[]> FindMissingAsync(string[] blobs);

    /// <summary>Writes a chunk of an upload, which the caller names with a new GUID.</summary>
    [Alias("write")]
    Task WriteAsync(Guid upload, long offset, [Immutable] byte[] bytes);

    /// <summary>Checks an upload against its hash and keeps it as <paramref name="blob"/>.</summary>
    [Alias("commit")]
    Task CommitAsync(Guid upload, string blob);

    /// <summary>The next chunk of a blob, or none at its end.</summary>
    [Alias("read")]
    Task<byte[]> ReadAsync(string blob, long offset);
}
