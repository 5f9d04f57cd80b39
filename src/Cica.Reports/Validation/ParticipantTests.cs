using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Validation;

namespace Cica.Reports;

/// <summary>What <c>cica validate</c> finds. It is kept beside the result, whose report then shows it.</summary>
internal sealed record ParticipantTests(
    string Table,
    IReadOnlyList<string> UnmatchedRows,
    IReadOnlyList<string> UnmatchedSubjects,
    IReadOnlyList<ColumnTest> Tests
)
{
    public const string FileName = "validation.msgpack";

    public static readonly StoredFormat Format = new("cica-validation", 1, "Run 'cica validate' again.");

    /// <summary>The columns that were held fixed.</summary>
    public IReadOnlyList<string> Covariates { get; init; } = [];

    public int Permutations { get; init; }

    /// <summary>The column within whose categories subjects were shuffled.</summary>
    public string? Within { get; init; }

    /// <summary>Each partition against the table's columns of site and motion, whichever columns were asked for.</summary>
    public IReadOnlyList<NuisanceTests>? Nuisances { get; init; }

    /// <summary>A sentence for each tested column whose effect the study's adjustment may have removed.</summary>
    public IReadOnlyList<string> AdjustedAway { get; init; } = [];

    /// <summary>What was left out, or makes the tests doubtful.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <param name="findings">What is tested.</param>
    /// <param name="table">The participants.</param>
    /// <param name="ids">The subjects of the findings.</param>
    /// <param name="options">Which columns are tested, and how.</param>
    public static ParticipantTests Run(
        IReadOnlyList<Finding> findings,
        TextTable table,
        IReadOnlyList<string> ids,
        ValidationOptions options
    ) => new TableValidation(table, ids, options).Run(findings);

    /// <summary>The tests that were saved in <paramref name="folder"/>, if any were.</summary>
    public static ParticipantTests? Load(string folder)
    {
        string path = Path.Combine(folder, FileName);
        return File.Exists(path) ? Format.Load<ParticipantTests>(path) : null;
    }

    /// <summary>Shows the tests that were saved in <paramref name="folder"/>, if any were.</summary>
    public static void Describe(string folder, Panel panel)
    {
        if (Load(folder) is { } saved)
        {
            ValidationPage.Fill(panel, saved);
        }
    }

    /// <summary>The links to site and motion among the tests that were saved in <paramref name="folder"/>.</summary>
    public static IEnumerable<string> ConcernsIn(string folder) => Load(folder)?.Concerns() ?? [];

    public void Save(string folder) => Format.Save(Path.Combine(folder, FileName), this);

    /// <summary>The tests against site and motion, also for a validation that was stored without <see cref="Nuisances"/>.</summary>
    public IEnumerable<NuisanceTests> Links() => Nuisances ?? NuisanceTests.Among(Tests);

    public IEnumerable<string> Concerns() =>
        Links().SelectMany(own => NuisanceText.Concerns(own.Finding, own.Tests)).Concat(AdjustedAway);
}
