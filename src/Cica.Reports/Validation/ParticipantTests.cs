using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Validation;
using Cica.Numerics;

namespace Cica.Reports;

/// <summary>Something that a method found about each subject: a partition, or else a number.</summary>
internal sealed record Finding(string Name, int[]? Partition, double[]? Values);

/// <summary>One finding against one column of a participants table. Exactly one of the three tests is set.</summary>
internal sealed record ColumnTest(
    string Finding,
    string Column,
    int Subjects,
    CategoryTest? Categories,
    MeansTest? Means,
    double? Correlation,
    double P,
    double HolmP
)
{
    /// <summary>Where the column gives the groups: the name of each, from group 1.</summary>
    public IReadOnlyList<string>? GroupNames { get; init; }

    internal string Statistic =>
        Categories is { } c
            ? $"chi-square({c.DegreesOfFreedom}) = {c.ChiSquare:0.00}, ARI {c.AdjustedRandIndex:0.000}, balanced accuracy {c.BalancedAccuracy:0.00}"
        : Means is { } m ? $"F({m.BetweenFreedom}, {m.WithinFreedom}) = {Labels.Number(m.F, "0.00###")}"
        : $"r = {Correlation:0.000}";

    /// <summary>The tables behind the statistic.</summary>
    internal IEnumerable<(string[] Header, IEnumerable<string[]> Rows)> Tables()
    {
        string Group(int group) => GroupNames?[group - 1] ?? $"{group}";
        if (Categories is { } c)
        {
            yield return (
                ["cluster", .. c.Categories],
                c.Groups.Select(
                    (group, g) => c.Counts.Row(g).ToArray().Select(count => $"{count}").Prepend($"{group}").ToArray()
                )
            );
        }

        if (Means is { } m)
        {
            yield return (
                [GroupNames is null ? "cluster" : "group", "n", "mean", "SD"],
                m.Groups.Select(g =>
                    new[] { Group(g.Group), $"{g.Count}", $"{g.Mean:G5}", Labels.Number(g.Deviation, "G4") }
                )
            );
            yield return (
                ["pair", "t", "p", "Bonferroni", "Holm"],
                m.Pairs.Select(p =>
                    new[]
                    {
                        $"{Group(p.First)} - {Group(p.Second)}",
                        Labels.Number(p.T, "0.00"),
                        Labels.P(p.P),
                        Labels.P(p.Bonferroni),
                        Labels.P(p.Holm),
                    }
                )
            );
        }
    }
}

/// <summary>What <c>cica validate</c> finds. It is kept beside the result, whose report then shows it.</summary>
internal sealed record ParticipantTests(
    string Table,
    IReadOnlyList<string> UnmatchedRows,
    IReadOnlyList<string> UnmatchedSubjects,
    IReadOnlyList<ColumnTest> Tests
)
{
    public const string FileName = "validation.msgpack";

    /// <summary>Whole numbers with at most this many values are taken for codes.</summary>
    private const int MostCodes = 6;

    private const int MostCategories = 20;

    public static readonly StoredFormat Format = new("cica-validation", 1, "Run 'cica validate' again.");

    internal static string[] Header => ["finding", "column", "n", "test", "p", "p (Holm)"];

    internal IEnumerable<string[]> Rows =>
        Tests.Select(test =>
            new[]
            {
                test.Finding,
                test.Column,
                $"{test.Subjects}",
                test.Statistic,
                Labels.P(test.P),
                Labels.P(test.HolmP),
            }
        );

    /// <param name="findings">What is tested.</param>
    /// <param name="table">The participants.</param>
    /// <param name="join">Each subject's row in it.</param>
    /// <param name="columns">The columns to test, or null for all that can be.</param>
    /// <param name="kinds">For the columns whose kind the user stated, whether they are categories.</param>
    public static ParticipantTests Run(
        IReadOnlyList<Finding> findings,
        TextTable table,
        TableJoin join,
        int[]? columns,
        IReadOnlyDictionary<int, bool> kinds
    )
    {
        var tests = new List<ColumnTest>();
        foreach (
            int column in columns ?? Enumerable.Range(0, table.Header.Count).Where(column => column != join.IdColumn)
        )
        {
            string?[] cells =
            [
                .. join.Rows.Select(row => row < 0 || table.IsMissing(row, column) ? null : table.Rows[row][column]),
            ];
            double[] numbers =
            [
                .. join.Rows.Select(row =>
                    row >= 0 && table.TryNumber(row, column, out double value) ? value : double.NaN
                ),
            ];
            int known = cells.Count(cell => cell is not null),
                distinct = cells.OfType<string>().Distinct().Count();
            bool categorical = kinds.TryGetValue(column, out bool stated)
                ? stated
                : numbers.Count(double.IsFinite) < known
                    || (
                        distinct <= Math.Min(MostCodes, known / 2)
                        && numbers.Where(double.IsFinite).All(double.IsInteger)
                    );
            if (
                distinct > 1
                && (categorical ? distinct < known && distinct <= MostCategories : numbers.Any(double.IsFinite))
            )
            {
                tests.AddRange(
                    findings.Select(finding => Test(finding, table.Header[column], categorical ? cells : null, numbers))
                );
            }
            else if (columns is not null)
            {
                throw new InputException(
                    $"{table.Path}: the column {Phrase.Quote(table.Header[column])} has {distinct} distinct values among {known} subjects, so it cannot be tested. Choose another."
                );
            }
        }

        double[] holm =
            tests.Count > 0
                ? Significance.Holm([.. tests.Select(test => test.P)])
                : throw new InputException(
                    $"{table.Path}: no column varies among the subjects in a way that can be tested. Add a column of categories or numbers."
                );
        return new(
            table.Path,
            join.UnmatchedRows,
            join.UnmatchedSubjects,
            [.. tests.Select((test, k) => test with { HolmP = holm[k] })]
        );
    }

    /// <summary>Shows the tests that were saved in <paramref name="folder"/>, if any were.</summary>
    public static void Describe(string folder, Panel panel)
    {
        if (!File.Exists(Path.Combine(folder, FileName)))
        {
            return;
        }

        var saved = Format.Load<ParticipantTests>(Path.Combine(folder, FileName));
        panel
            .Heading("Against what is known of the participants")
            .Table($"Tests on {Path.GetFileName(saved.Table)}", Header, saved.Rows);
        panel.Choice(
            "Test",
            saved.Tests.Select(test => $"{test.Finding} and {test.Column}"),
            (own, k) =>
            {
                var test = saved.Tests[k];
                if (test.Means is { } means)
                {
                    own.Chart(
                        new Chart(
                            $"Mean {(test.GroupNames is null ? test.Column : test.Finding)}",
                            "Group",
                            "Mean"
                        ).Bars(
                            "mean",
                            means.Groups.Select(g => test.GroupNames?[g.Group - 1] ?? $"{g.Group}"),
                            means.Groups.Select(g => g.Mean)
                        )
                    );
                }

                test.Tables().ToList().ForEach(part => own.Table($"By {part.Header[0]}", part.Header, part.Rows));
            }
        );
    }

    private static ColumnTest Test(Finding finding, string column, string?[]? categories, double[] numbers)
    {
        int count = categories?.Count(cell => cell is not null) ?? numbers.Count(double.IsFinite);
        var test = new ColumnTest(finding.Name, column, count, null, null, null, double.NaN, double.NaN);
        if (finding.Partition is { } partition)
        {
            test = categories is null
                ? test with
                {
                    Means = MeansTest.Of(partition, numbers),
                }
                : test with
                {
                    Categories = CategoryTest.Of(partition, categories),
                };
        }
        else if (categories is not null)
        {
            string[] names = [.. categories.OfType<string>().Distinct().Order(StringComparer.Ordinal)];
            double[] values = [.. finding.Values!.Zip(categories, (value, cell) => cell is null ? double.NaN : value)];
            test = test with
            {
                Means = MeansTest.Of([.. categories.Select(cell => Array.IndexOf(names, cell) + 1)], values),
                GroupNames = names,
            };
        }
        else
        {
            double r = Descriptive.Correlation(
                [.. finding.Values!.Where((_, i) => double.IsFinite(numbers[i]))],
                [.. numbers.Where(double.IsFinite)]
            );
            return test with
            {
                Correlation = r,
                P = Significance.OfF((count - 2) * r * r / Math.Max(0, 1 - (r * r)), 1, count - 2),
            };
        }

        return test with
        {
            P = test.Categories?.P ?? test.Means!.P,
        };
    }
}
