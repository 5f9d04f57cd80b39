using System.CommandLine;
using Cica.Formats;
using Cica.Methods.Clusterwise;
using Cica.Reports;

namespace Cica.Cli;

/// <summary>A saved model, with the result that it belongs to if that is at hand.</summary>
internal sealed record ChosenModel(SavedModel Model, string Path, StoredResult? Result)
{
    public VariableSpace Space => field ??= VariableSpace.FromBytes(Model.Space, Path);

    /// <summary>What the rows of its maps are: its variables, or else time points.</summary>
    public VariableSpace MapSpace =>
        Model.Preprocessing.Temporal ? new RegionSpace(Model.Fit.Networks[0].Maps.Rows) : Space;

    /// <summary>Its separation test, if that was made and the result is at hand.</summary>
    public SeparationResult? Separation => Result is null ? null : SeparationOutput.In(Result, Model.Fit.Size);

    public StoredResult RequireResult() =>
        Result
        ?? throw new InputException(
            $"{Path}: this needs the whole result folder, not a model alone. Give the folder that --out named."
        );
}

/// <summary>How a command is told which fitted model to work on.</summary>
internal sealed class ModelOptionSet
{
    private readonly Option<int?> _components = new Option<int?>("--components")
    {
        Description = "The model's components. [default: those of the selected model]",
        HelpName = "Q",
    }.Also("-q");
    private readonly Option<int?> _clusters = new Option<int?>("--clusters")
    {
        Description = "The model's clusters. [default: those of the selected model]",
        HelpName = "R",
    }.Also("-r");

    public Argument<string> Result { get; } =
        new("RESULT") { Description = "A result folder, a model's folder in it, or a model.msgpack." };

    public IEnumerable<Option> All => [_components, _clusters];

    /// <summary>The models of a result of <c>cica fit</c>.</summary>
    public static ModelLoss[] Losses(StoredResult result) =>
        result.Command == "fit"
            ?
            [
                .. result.Json["models"]!
                    .AsArray()
                    .Select(model => new ModelLoss(ClusterwiseOutput.SizeOf(model!), (double)model!["loss"]!)),
            ]
            : throw new InputException(
                $"{result.Folder}: this is a result of 'cica {result.Command}'. Give a result of 'cica fit'."
            );

    public ClusterwiseModel Open(ParseResult parse) => Open(parse, parse.GetRequiredValue(Result));

    public ClusterwiseModel Open(ParseResult parse, string path) =>
        ClusterwiseModel.Open(path, parse.GetValue(_components), parse.GetValue(_clusters));

    public ChosenModel Read(ParseResult parse) => Read(parse, parse.GetRequiredValue(Result));

    public ChosenModel Read(ParseResult parse, string path)
    {
        string file = File.Exists(path) ? path : Path.Combine(path, SavedModel.FileName);
        if (File.Exists(file))
        {
            string above = Path.GetDirectoryName(Path.GetDirectoryName(Path.GetFullPath(file))) ?? "";
            return new(
                SavedModel.Load(file),
                file,
                StoredResult.IsResultFolder(above) ? StoredResult.Open(above) : null
            );
        }

        var result = StoredResult.Open(path);
        ModelSize[] all = [.. Losses(result).Select(model => model.Size)];
        var (q, r) = (parse.GetValue(_components), parse.GetValue(_clusters));
        var selected = result.Json["selected"] is { } chosen ? ClusterwiseOutput.SizeOf(chosen) : null;
        var matching = Array.FindAll(all, size =>
            size.Components == (q ?? size.Components) && size.Clusters == (r ?? size.Clusters)
        );
        var size = matching is [var only]
            ? only
            : Array.Find(matching, size =>
                size == new ModelSize(q ?? selected?.Components ?? 0, r ?? selected?.Clusters ?? 0)
            );
        return size is not null
            ? new(SavedModel.Load(result, size), result.PathOf(Path.Combine(size.Name, SavedModel.FileName)), result)
            : throw new InputException(
                $"{path}: choose one of its models with -q and -r. It has {Phrase.List(all.Select(model => model.Name), 30)}."
            );
    }
}
