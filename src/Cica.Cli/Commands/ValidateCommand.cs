using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Numerics;
using Cica.Reports;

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
        var (result, folder, ids, findings) = ReadFindings(parse);
        string path = parse.GetValue(_table)
            ?? result?.Study.Participants?.Path
            ?? throw new InputException($"{folder}: its study has no participants table. Name one after the result.");

        // The study's options describe its own table, and no other.
        var reading = result?.Study.Participants?.Path == Path.GetFullPath(path) ? result.Study.Source?.Options : null;
        var table = TextTable.ReadParticipants(path, parse.Given(_missing) ?? result?.Study.Source?.Options.Missing);
        var options = new ValidationOptions
        {
            Study = result?.Study,
            IdColumn = parse.GetValue(_id) ?? reading?.IdColumn,
            Columns = parse.Given(_columns),
            Categorical = parse.Given(_categorical) ?? reading?.Categorical ?? [],
            Numeric = parse.Given(_numeric) ?? reading?.Numeric ?? [],
            Covariates = parse.GetValue(_covariates) ?? [],
            Permutations = parse.GetValue(_permutations),
            Within = parse.GetValue(_within),
            Seed = parse.GetValue(_seed),
        };
        using var pool = new ComputePool(Environment.ProcessorCount);
        var tests = await pool.RunAsync(() => ParticipantTests.Run(findings, table, ids, options), cancellation);
        terminal.Print(RecordJson.Fields(tests), writer => ValidationText.Write(writer, tests));
        foreach (string warning in tests.Warnings.Concat(tests.Concerns()))
        {
            terminal.Warn(warning);
        }

        Keep(tests, folder, result, terminal);
    }

    private static Option<string[]> Names(string name, string description) =>
        Parsed.Option(name, "LIST", description, text => text.Split(',', StringSplitOptions.TrimEntries));

    private static void Keep(ParticipantTests tests, string folder, StoredResult? result, Terminal terminal)
    {
        try
        {
            if (result is not null)
            {
                tests.Save(folder);
                HtmlReport.Refresh(result);
            }
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            terminal.Warn($"{folder}: this folder is not writable, so its report does not show these tests.");
        }
    }

    private (
        StoredResult? Result,
        string Folder,
        IReadOnlyList<string> Ids,
        IReadOnlyList<Finding> Findings
    ) ReadFindings(ParseResult parse)
    {
        string path = parse.GetRequiredValue(_model.Result);
        if (StoredResult.IsResultFolder(path) && StoredResult.Open(path) is { Command: not "fit" } other)
        {
            return (other, path, other.Study.Ids, Output.For(other.Command).Findings(other));
        }

        var chosen = _model.Read(parse);
        return chosen.Model.Fit.Size.Clusters > 1
            ? (
                chosen.Result,
                Path.GetDirectoryName(chosen.Path)!,
                chosen.Model.Subjects,
                ClusterwiseOutput.FindingsOf(chosen.Model.Fit, chosen.Separation)
            )
            : throw new InputException(
                $"{chosen.Path}: the model has one cluster, so there is nothing to compare. Choose another with -r."
            );
    }
}
