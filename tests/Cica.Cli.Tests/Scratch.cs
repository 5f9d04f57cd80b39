using System.Text.Json;
using Cica.Formats;

namespace Cica.Cli.Tests;

/// <summary>A test with a folder in which commands read and write.</summary>
public abstract class Scratch : IDisposable
{
    private int _outputs;

    internal TempFolder Folder { get; } = new();

    protected static string Paper => SharedFiles.Path("reference/cica/paper-example");

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static double[] Numbers(JsonElement json) => json.Numbers();

    protected static JsonElement Model(JsonElement result, int index = 0) => result.GetProperty("models")[index];

    protected static double Loss(JsonElement result, int index = 0) =>
        Model(result, index).GetProperty("loss").GetDouble();

    protected static double[] Column(string path, string name)
    {
        var table = TextTable.Read(path);
        return [.. table.Rows.Select((_, row) => table.Number(row, table.Column(name)))];
    }

    /// <summary>A command line in which {0}, {1} and so on are paths, and ~ is the scratch folder.</summary>
    internal string[] Words(string line, params string[] paths) =>
        [
            .. line.Split(' ')
                .Select(word => string.Format(null, word.Replace("~", Folder.Root, StringComparison.Ordinal), paths)),
        ];

    internal Outcome Run(string line, params string[] paths) => Tool.Run(Words(line, paths));

    /// <summary>Runs an analysis into a new folder, and gives its result.json.</summary>
    protected JsonElement Analyse(string line, params string[] paths) =>
        Run($"{line} --no-report --json --out ~/out-{++_outputs}", paths).Json;
}
