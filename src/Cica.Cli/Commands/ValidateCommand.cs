using System.CommandLine;
using Cica.Methods.Validation;

namespace Cica.Cli;

internal sealed class ValidateCommand : CicaCommand
{
    private readonly ModelOptionSet _model = new();
    private readonly Argument<string> _table = new("TABLE")
    {
        Description = "A participants table, with a column of subject ids. [default: the study's own]",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string[]> _columns = Names("--columns", "The columns to test. [default: all that can be]");
    private readonly Option<string[]> _categorical = Names(
        "--categorical",
        "Columns of numbers that are codes for categories."
    );
    private readonly Option<string[]> _numeric = Names(
        "--numeric",
        "Columns of few whole numbers that are measures, not codes."
    );
    private readonly Option<string> _id = new("--id-column")
    {
        Description = "The column of ids. [default: the one that names the most subjects]",
        HelpName = "NAME",
    };
    private readonly Option<string[]> _covariates = Names(
        "--covariates",
        "Columns that every test holds fixed, such as site, age and motion."
    );
    private readonly Option<int?> _permutations = new("--permutations")
    {
        Description =
            $"Take p from this many shuffles. [default: none, or {ValidationOptions.UsualPermutations} with --within]",
        HelpName = "N",
    };
    private readonly Option<string> _within = new("--within")
    {
        Description = "Shuffle subjects only within the categories of this column, such as their sites.",
        HelpName = "NAME",
    };
    private readonly Option<string[]> _missing = Names(
        "--missing",
        "Codes that stand for a missing value, such as -9999, or none. [default: recognise them]"
    );
    private readonly Option<long> _seed = Parsed.Seed();

    public ValidateCommand()
        : base(
            "validate",
            "Test the clusters, or each subject's scores, against what is known of the participants.",
            "cica validate result participants.tsv --columns diagnosis --covariates site,age"
        )
    {
        Add(_model.Result);
        Add(_table);
        AddAll([
            .. _model.All,
            _columns,
            _covariates,
            _permutations,
            _within,
            _seed,
            _categorical,
            _numeric,
            _missing,
            _id,
        ]);
    }

    protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var options = new ValidationOptions
        {
            Table = parse.GetValue(_table),
            Missing = parse.Given(_missing),
            IdColumn = parse.GetValue(_id),
            Columns = parse.Given(_columns),
            Categorical = parse.Given(_categorical),
            Numeric = parse.Given(_numeric),
            Covariates = parse.GetValue(_covariates) ?? [],
            Permutations = parse.GetValue(_permutations),
            Within = parse.GetValue(_within),
            Seed = parse.GetValue(_seed),
        };
        if (_model.OpenOtherResult(parse) is { } result)
        {
            var answer = await result.ValidateAsync(options, cancellation);
            terminal.Print(answer);
            Keep(() => result.SaveValidation(answer.Value), result.Folder, terminal);
            return;
        }

        var model = _model.Open(parse);
        var tests = await model.ValidateAsync(options, cancellation);
        terminal.Print(tests);
        if (model.Result is not null)
        {
            Keep(() => model.SaveValidation(tests.Value), Path.GetDirectoryName(model.FilePath)!, terminal);
        }
    }

    private static Option<string[]> Names(string name, string description) =>
        Parsed.Option(name, "LIST", description, text => text.Split(',', StringSplitOptions.TrimEntries));

    private static void Keep(Action save, string folder, Terminal terminal)
    {
        try
        {
            save();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            terminal.Warn($"{folder}: this folder is not writable, so its report does not show these tests.");
        }
    }
}
