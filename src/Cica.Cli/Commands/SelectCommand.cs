using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Clusterwise;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class SelectCommand : CicaCommand
{
    private readonly Argument<string> _result = new("RESULT")
    {
        Description = "A result of 'cica fit', or a table with the columns Q, R and loss.",
    };
    private readonly Option<Method> _method = Parsed.Choice(
        "--method",
        "How to choose. Only held-out can answer R = 1; it reads the scans again.",
        ("scree", Method.Scree),
        ("chull", Method.Hull),
        ("held-out", Method.HeldOut)
    );
    private readonly Option<int?> _components = new Option<int?>("--components")
    {
        Description = "For held-out: the components. [default: the selected model's]",
        HelpName = "Q",
    }.Also("-q");
    private readonly Option<int[]> _clusters = Parsed
        .Range("--clusters", "For held-out: the clusters to compare, by default from 1 to the most that were fitted.")
        .Also("-r");
    private readonly Option<int> _folds = Parsed.Value("--folds", "N", "For held-out: the folds of subjects.", 5);
    private readonly ClusterwiseOptionSet _fit = new();
    private readonly AnalysisFlow _flow = new($"RESULT/{HeldOutOutput.FolderName}");

    public SelectCommand()
        : base(
            "select",
            "Choose the numbers of components and clusters.",
            "cica select result\ncica select result --method held-out"
        )
    {
        Add(_result);
        AddAll([_method, _components, _clusters, _folds, .. _fit.Search, .. _flow.All]);
    }

    private enum Method
    {
        Scree,
        Hull,
        HeldOut,
    }

    protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        string path = parse.GetRequiredValue(_result);
        if (parse.GetValue(_method) == Method.HeldOut)
        {
            await HoldOutAsync(StoredResult.Open(path), parse, terminal, cancellation);
            return;
        }

        ModelLoss[] losses = File.Exists(path)
            ? ReadLosses(TextTable.Read(path))
            : ModelOptionSet.Losses(StoredResult.Open(path));
        if (parse.GetValue(_method) == Method.Hull)
        {
            var hull = File.Exists(path) ? ConvexHull.Apply(losses) : HullOf(losses, StoredResult.Open(path));
            terminal.Print(RecordJson.Fields(hull), writer =>
            {
                TextColumns.Write(
                    writer,
                    ["model", "complexity", "loss", "ratio"],
                    hull.Hull.Select(point =>
                        new[]
                        {
                            point.Size.Name,
                            $"{point.Complexity}",
                            $"{point.Loss:0.000}",
                            Labels.Number(point.Ratio, "0.000"),
                        }
                    )
                );
                writer.WriteLine($"\nCHull selects Q {hull.Selected.Components}, R {hull.Selected.Clusters}.");
            });
            return;
        }

        var scree = ScreeTest.Apply(losses);
        terminal.Print(RecordJson.Fields(scree), writer =>
        {
            var rows = scree
                .Clusters.Select(ratio => ("R", ratio))
                .Concat(scree.Components.Select(ratio => ("Q", ratio)));
            TextColumns.Write(
                writer,
                ["step", "value", "scree ratio"],
                rows.Select(row => new[] { row.Item1, $"{row.ratio.Value}", $"{row.ratio.Ratio:0.000000}" })
            );
            writer.WriteLine($"\nThe scree test selects Q {scree.Selected.Components}, R {scree.Selected.Clusters}.");
        });
        scree.Warnings.ToList().ForEach(terminal.Warn);
    }

    private static ConvexHull HullOf(ModelLoss[] losses, StoredResult result)
    {
        var fit = SavedModel.Load(result, losses[0].Size).Fit;
        return ConvexHull.Apply(losses, fit.Networks[0].Maps.Rows, fit.TimeCourses.Sum(courses => (long)courses.Rows));
    }

    private static ModelLoss[] ReadLosses(TextTable table)
    {
        int column =
            table.FindColumn("loss") is >= 0 and var named ? named
            : table.Header.Count == 3 ? 2
            : table.Column("loss");
        return
        [
            .. ClusterwiseTables
                .ReadSizes(table)
                .Select(
                    (size, row) =>
                        new ModelLoss(
                            size,
                            double.IsFinite(table.Number(row, column))
                                ? table.Number(row, column)
                                : throw new InputException(
                                    $"{table.Path}, line {table.Line(row)}: the loss is missing. Give it, or remove the row."
                                )
                        )
                ),
        ];
    }

    private async Task HoldOutAsync(
        StoredResult result,
        ParseResult parse,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        ModelSize[] fitted = [.. ModelOptionSet.Losses(result).Select(model => model.Size)];
        int components = parse.GetValue(_components)
            ?? (int?)result.Json["selected"]?["components"]
            ?? (
                fitted.All(size => size.Components == fitted[0].Components)
                    ? fitted[0].Components
                    : throw new InputException($"{result.Folder}: no model is selected. Give the components with -q.")
            );
        var models = ModelSize.Grid(
            [components],
            parse.Given(_clusters) ?? Enumerable.Range(1, Math.Max(2, fitted.Max(size => size.Clusters)))
        );
        var preprocessing = SavedModel.Load(result, fitted[0]).Preprocessing;
        (Study, Analysis) Prepare(Engine engine)
        {
            var study = engine.Reload(result, cancellation);
            return (study, new HeldOutAnalysis(_fit.ReadFit(parse, models, preprocessing), parse.GetValue(_folds)));
        }

        if (await _flow.RunAsync(parse, terminal, Prepare, cancellation, result.PathOf(HeldOutOutput.FolderName)))
        {
            HtmlReport.Refresh(result);
        }
    }
}
