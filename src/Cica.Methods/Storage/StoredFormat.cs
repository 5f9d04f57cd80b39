using MessagePack;

namespace Cica.Methods;

/// <summary>
/// A kind of MessagePack file that outlives the run that wrote it. The file holds two values: a map with
/// <c>format</c> and <c>version</c>, then the content.
/// </summary>
/// <param name="Name">The format's name in the file, such as <c>cica-model</c>.</param>
/// <param name="Version">The version that is written, and the newest that is read.</param>
/// <param name="Remedy">What to tell a user whose file is damaged.</param>
internal sealed record StoredFormat(string Name, int Version, string Remedy)
{
    private const int HeaderLimit = 256;

    public void Write(Stream stream, object content, Type declared)
    {
        Packing.Write(stream, new Header(Name, Version), typeof(Header));
        Packing.Write(stream, content, declared);
    }

    /// <summary>Writes beside <paramref name="path"/> and renames, so that a reader never meets half a file.</summary>
    public void Save(string path, object content, Type declared) =>
        AtomicFile.Write(path, stream => Write(stream, content, declared));

    public void Save<T>(string path, T content)
        where T : notnull => Save(path, content, typeof(T));

    /// <summary>Reads from a seekable stream, naming <paramref name="source"/> in any message.</summary>
    public object Read(Stream stream, Type declared, string source)
    {
        try
        {
            var start = new byte[HeaderLimit];
            using var peek = new MemoryStream(
                start,
                0,
                stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)
            );
            if (Packing.Read(peek, typeof(Header)) is not Header header || header.Format != Name)
            {
                throw new InputException($"{source}: this is not a {Name} file. {Remedy}");
            }

            if (header.Version > Version)
            {
                throw new InputException(
                    $"{source}: a newer cica wrote it ({Name} version {header.Version}; this one reads up to {Version}). Update cica."
                );
            }

            stream.Position += peek.Position - peek.Length;
            return Packing.Read(stream, declared)
                ?? throw new MessagePackSerializationException("The content is missing.");
        }
        catch (MessagePackSerializationException exception)
        {
            throw new InputException($"{source}: this {Name} file is damaged or cut short. {Remedy}", exception);
        }
    }

    public object Load(string path, Type declared)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"{path}: there is no such file. {Remedy}");
        }

        using var stream = File.OpenRead(path);
        return Read(stream, declared, path);
    }

    public T Load<T>(string path) => (T)Load(path, typeof(T));

    private sealed record Header(string Format, int Version);
}
