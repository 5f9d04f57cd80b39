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
        "How to choose. Held-out reads the scans again and can answer R = 1, but more clusters only show that subjects differ: see 'cica separation'.",
        ("scree", Method.Scree),
        ("chull", Method.Hull),
        ("aic", Method.Aic),
        ("bic", Method.Bic),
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
    private readonly RunOptionSet _run = new($"RESULT/{HeldOutOutput.FolderName}");

    public SelectCommand()
        : base(
            "select",
            "Choose the numbers of components and clusters.",
            "cica select result\ncica select result --method aic\ncica select result --method held-out"
        )
    {
        Add(_result);
        AddAll([_method, _components, _clusters, _folds, .. _fit.Search, .. _run.All]);
    }

    private enum Method
    {
        Scree,
        Hull,
        Aic,
        Bic,
        HeldOut,
    }

    protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        string path = parse.GetRequiredValue(_result);
        switch (parse.GetValue(_method))
        {
            case Method.HeldOut:
                await HoldOutAsync(StoredResult.Open(path), parse, terminal, cancellation);
                break;
            case Method.Hull:
                var hull = File.Exists(path) ? ConvexHull.Apply(ReadLosses(path)) : RulesOf(path).Hull();
                Show(terminal, hull, SelectionText.Write, hull.Warnings);
                break;
            case Method.Aic or Method.Bic:
                var criteria = RulesOf(path).By(parse.GetValue(_method) == Method.Aic ? Criterion.Aic : Criterion.Bic);
                Show(terminal, criteria, SelectionText.Write, criteria.Warnings);
                break;
            default:
                var losses = File.Exists(path) ? ReadLosses(path) : ModelOptionSet.Losses(StoredResult.Open(path));
                var scree = ScreeTest.Apply(losses);
                Show(terminal, scree, SelectionText.Write, scree.Warnings);
                break;
        }
    }

    private static void Show<T>(Terminal terminal, T choice, Action<TextWriter, T> write, IEnumerable<string> warnings)
        where T : notnull
    {
        terminal.Print(RecordJson.Fields(choice), writer => write(writer, choice));
        foreach (string warning in warnings)
        {
            terminal.Warn(warning);
        }
    }

    private static SelectionRules RulesOf(string path)
    {
        if (File.Exists(path))
        {
            throw new InputException(
                $"{path}: AIC and BIC need the size of the study, which a table of losses does not give. Give the result folder."
            );
        }

        var result = StoredResult.Open(path);
        var losses = ModelOptionSet.Losses(result);
        return new SelectionRules(losses, SavedModel.Load(result, losses[0].Size));
    }

    private static ModelLoss[] ReadLosses(string path)
    {
        var table = TextTable.Read(path);
        bool unnamed = table.FindColumn("loss") < 0 && table.Header.Count == 3;
        int column = unnamed ? 2 : table.Column("loss");
        var losses = new List<ModelLoss>();
        foreach (var (row, size) in ClusterwiseTables.ReadSizes(table).Index())
        {
            double loss = table.Number(row, column);
            if (!double.IsFinite(loss))
            {
                throw new InputException(
                    $"{table.Path}, line {table.Line(row)}: the loss is missing. Give it, or remove the row."
                );
            }

            losses.Add(new ModelLoss(size, loss));
        }

        return [.. losses];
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
        var analysis = new HeldOutAnalysis(_fit.ReadFit(parse, models, preprocessing), parse.GetValue(_folds));
        analysis.Check();

        string folder = result.PathOf(HeldOutOutput.FolderName);
        await using var run = await _run.StartAsync(parse, terminal, cancellation, folder);
        var study = new SavedResult(result).LoadStudy(run.Load);
        if (await run.FinishAsync(study, analysis) is not null)
        {
            HtmlReport.Refresh(result);
        }
    }
}
