namespace Cica.Formats;

/// <summary>
/// The part of a stored description that can grow without a new version: values under names. A reader passes over
/// names that it does not know, and finds nothing under those that were not written.
/// </summary>
internal sealed class NamedFields
{
    private readonly SortedDictionary<string, byte[]> _values = new(StringComparer.Ordinal);

    /// <summary>Reads the fields at the reader's position. Version 1 has none anywhere.</summary>
    public static NamedFields Read(BinaryReader reader)
    {
        var fields = new NamedFields();
        if (reader is StoredForm.Reader { Version: 1 })
        {
            return fields;
        }

        foreach (var (name, value) in reader.ReadList(() => (reader.ReadString(), reader.ReadArray<byte>())))
        {
            fields._values[name] = value;
        }

        return fields;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(_values.Count);
        foreach (var (name, value) in _values)
        {
            writer.Write(name);
            writer.WriteArray(value);
        }
    }

    /// <summary>Stores an item of any kind, unless it is null.</summary>
    public NamedFields Set<T>(string name, T? item, Action<BinaryWriter, T> write)
    {
        if (item is null)
        {
            return this;
        }

        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        write(writer, item);
        _values[name] = bytes.ToArray();
        return this;
    }

    public NamedFields Set(string name, string? text) => Set(name, text, (writer, value) => writer.Write(value));

    public NamedFields Set(string name, double? number) =>
        number is { } known ? Set(name, known, (writer, value) => writer.Write(value)) : this;

    public NamedFields Set(string name, bool flag) => flag ? Set(name, "") : this;

    public NamedFields Set(string name, IReadOnlyList<string>? texts) =>
        SetItems(name, texts ?? [], (writer, text) => writer.Write(text));

    public NamedFields SetItems<T>(string name, IReadOnlyList<T> items, Action<BinaryWriter, T> write) =>
        items.Count == 0 ? this : Set(name, items, (writer, all) => writer.WriteList(all, item => write(writer, item)));

    /// <summary>The item under a name, or the default if there is none.</summary>
    public T? Get<T>(string name, Func<BinaryReader, T> read)
    {
        if (!_values.TryGetValue(name, out byte[]? bytes))
        {
            return default;
        }

        using var reader = new BinaryReader(new MemoryStream(bytes));
        return read(reader);
    }

    public string? Text(string name) => Get(name, reader => reader.ReadString());

    public double? Number(string name) => Get<double?>(name, reader => reader.ReadDouble());

    public bool Flag(string name) => _values.ContainsKey(name);

    public string[] Texts(string name) => Items(name, reader => reader.ReadString());

    public T[] Items<T>(string name, Func<BinaryReader, T> read) =>
        Get(name, reader => reader.ReadList(() => read(reader))) ?? [];
}
