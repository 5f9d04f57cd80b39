using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Cica.Formats;
using Cica.Methods;

namespace Cica.Reports;

/// <summary>
/// A result folder while it is written. It is a hidden draft beside its destination until <see cref="Commit"/> renames
/// it, so it appears whole or not at all.
/// </summary>
internal sealed class ResultFolder : IDisposable
{
    private readonly Destination _destination;
    private readonly CancellationToken _cancellation;

    public ResultFolder(Destination destination, CancellationToken cancellation)
    {
        (_destination, _cancellation) = (destination, cancellation);
        Draft = Directory.CreateDirectory(destination.Sibling("partial")).FullName;
        AppDomain.CurrentDomain.ProcessExit += OnExit;
    }

    private ResultFolder(ResultFolder outer, string relative) =>
        (_destination, _cancellation, Draft) = (outer._destination, outer._cancellation, outer.PathOf(relative));

    /// <summary>Where the files are until they are committed.</summary>
    public string Draft { get; }

    /// <summary>Where they will be, as the user named it.</summary>
    public string Name => _destination.Name;

    /// <summary>The fields with which every result.json begins.</summary>
    public static JsonObject Header(string command) =>
        new()
        {
            ["format"] = StoredResult.Format,
            ["version"] = StoredResult.Version,
            ["cica_version"] = Product.Version,
            ["command"] = command,
        };

    public static void WriteJson(Stream stream, JsonNode json)
    {
        using var writer = new Utf8JsonWriter(
            stream,
            new() { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }
        );
        json.WriteTo(writer);
        writer.Flush();
        stream.WriteByte((byte)'\n');
    }

    /// <summary>The path at which to write a file of the result; the folders above it are made.</summary>
    public string PathOf(string relative)
    {
        _cancellation.ThrowIfCancellationRequested();
        string path = Path.Combine(Draft, relative);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }

    /// <summary>A folder inside this one, which is committed or discarded with it.</summary>
    public ResultFolder Within(string relative) => new(this, relative);

    /// <summary>Writes a row for each record, under the snake_case names of its fields.</summary>
    public void WriteRecords<T>(string relative, IEnumerable<T> records)
    {
        var fields = RecordShape.Of(typeof(T)).Fields;
        WriteTable(
            relative,
            fields.Select(field => field.Name),
            records.Select(record => fields.Select(field => field.Property.GetValue(record)))
        );
    }

    public void WriteTable(string relative, IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows) =>
        TableWriter.Write(PathOf(relative), header, rows);

    public void WriteTable(
        string relative,
        IEnumerable<string> header,
        Matrix values,
        IReadOnlyList<string>? rowNames = null
    ) => TableWriter.Write(PathOf(relative), header, values, rowNames);

    /// <summary>Saves the result itself, from which its summary and report can be made again.</summary>
    public void Keep<T>(T result)
        where T : notnull => StoredResult.KeptFormat.Save(PathOf(StoredResult.KeptFile), result);

    /// <summary>Writes maps in the input's kind, and returns their relative path with the extension that this gave.</summary>
    public string WriteMaps(
        string relativeWithoutExtension,
        VariableSpace space,
        Matrix maps,
        IReadOnlyList<string> names
    ) => Path.GetRelativePath(Draft, space.WriteMaps(PathOf(relativeWithoutExtension), maps, names)).Replace('\\', '/');

    public void WriteJson(string relative, JsonNode json)
    {
        using var stream = File.Create(PathOf(relative));
        WriteJson(stream, json);
    }

    /// <summary>Flushes the draft and puts it in place. An earlier result is deleted only once the new one is there.</summary>
    public void Commit()
    {
        _cancellation.ThrowIfCancellationRequested();
        string target = _destination.FullPath;
        string earlier = _destination.Sibling("replaced");
        Durable.FlushTree(Draft);
        try
        {
            _destination.ThrowIfTaken();
        }
        catch (InputException taken)
        {
            string rescued = $"{target}-{Guid.NewGuid().ToString("N")[..6]}";
            Directory.Move(Draft, rescued);
            throw new InputException(
                $"{_destination.Name}: something else took this path during the run. The result is in {rescued}.",
                taken
            );
        }

        bool replacing = Directory.Exists(target);
        if (replacing)
        {
            Directory.Move(target, earlier);
        }

        try
        {
            Directory.Move(Draft, target);
        }
        catch when (replacing)
        {
            Directory.Move(earlier, target);
            throw;
        }

        Durable.FlushNameOf(target);
        if (replacing)
        {
            Directory.Delete(earlier, recursive: true);
        }
    }

    public void Dispose()
    {
        AppDomain.CurrentDomain.ProcessExit -= OnExit;
        if (Directory.Exists(Draft))
        {
            Directory.Delete(Draft, recursive: true);
        }
    }

    // An interrupt ends the process even if a large file is still being written.
    private void OnExit(object? sender, EventArgs e)
    {
        try
        {
            Dispose();
        }
        catch (IOException)
        {
            // The writer got in between; what is left is hidden and named as partial.
        }
    }
}
