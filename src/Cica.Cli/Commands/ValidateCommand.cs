using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class ValidateCommand : CicaCommand
{
    private readonly ModelOptionSet _model = new();
    private readonly Argument<string> _table = new("TABLE")
    {
        Description = "A participants table, with a column of subject ids.",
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

    public ValidateCommand()
        : base(
            "validate",
            "Test the clusters (or a tensor's loadings) against what is known of the participants.",
            "cica validate result participants.tsv --columns diagnosis,age"
        )
    {
        Add(_model.Result);
        Add(_table);
        AddAll([.. _model.All, _columns, _categorical, _numeric, _id]);
    }

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var (result, folder, ids, findings) = ReadFindings(parse);
        var table = TextTable.Read(parse.GetRequiredValue(_table));
        var join = table.Join(ids, parse.GetValue(_id) is { } name ? table.Column(name) : null);
        var kinds = (parse.GetValue(_categorical) ?? [])
            .Select(column => (table.Column(column), true))
            .Concat((parse.GetValue(_numeric) ?? []).Select(column => (table.Column(column), false)))
            .DistinctBy(kind => kind.Item1)
            .ToDictionary();
        var tests = ParticipantTests.Run(
            findings,
            table,
            join,
            parse.Given(_columns)?.Select(table.Column).ToArray(),
            kinds
        );
        terminal.Print(
            RecordJson.Fields(tests),
            writer =>
            {
                TextColumns.Write(writer, ParticipantTests.Header, tests.Rows);
                foreach (var test in tests.Tests.Where(test => test.Correlation is null))
                {
                    writer.WriteLine(
                        TextColumns
                            .Printable(
                                $"{test.Finding} and {test.Column}{(test.Categories?.LeastExpected < 5 ? " (some expected counts are below 5, so p is rough)" : "")}"
                            )
                            .Insert(0, "\n")
                    );
                    test.Tables().ToList().ForEach(part => TextColumns.Write(writer, part.Header, part.Rows));
                }
            }
        );
        WarnOf(terminal, join.UnmatchedRows, $"{table.Path}: these rows name no subject of the result");
        WarnOf(terminal, join.UnmatchedSubjects, $"{table.Path}: these subjects have no row, and are left out");
        WarnOf(
            terminal,
            [
                .. join
                    .Rows.Where(row => row >= 0)
                    .CountBy(row => row)
                    .Where(row => row.Value > 1)
                    .Select(row => table.Rows[row.Key][join.IdColumn]),
            ],
            $"{table.Path}: the tests take scans to be independent, so p may be too small; these rows stand for several"
        );
        var passedOver = table.Header.Where((_, column) => column != join.IdColumn && parse.Given(_columns) is null);
        WarnOf(
            terminal,
            [.. passedOver.Except(tests.Tests.Select(test => test.Column))],
            $"{table.Path}: these columns are constant, or hold text that forms no categories, and were not tested"
        );
        Keep(tests, folder, result, terminal);
        return Task.CompletedTask;
    }

    private static Option<string[]> Names(string name, string description) =>
        Parsed.Option(name, "LIST", description, text => text.Split(',', StringSplitOptions.TrimEntries));

    private static void WarnOf(Terminal terminal, IReadOnlyList<string> ids, string what)
    {
        if (ids.Count > 0)
        {
            terminal.Warn($"{what}: {Phrase.List(ids, 20)}.");
        }
    }

    private static void Keep(ParticipantTests tests, string folder, StoredResult? result, Terminal terminal)
    {
        try
        {
            if (result is not null)
            {
                ParticipantTests.Format.Save(Path.Combine(folder, ParticipantTests.FileName), tests);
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
                [new("cluster", chosen.Model.Fit.Partition, null)]
            )
            : throw new InputException(
                $"{chosen.Path}: the model has one cluster, so there is nothing to compare. Choose another with -r."
            );
    }
}
