namespace Cica.Methods.Validation;

/// <summary>How a participants table is tested. Columns are named by their headings.</summary>
public sealed record ValidationOptions
{
    /// <summary>The shuffles that <see cref="Within"/> implies.</summary>
    public const int UsualPermutations = 4999;

    /// <summary>The participants table, or null for the study's own, which is then read as it was for the study.</summary>
    public string? Table { get; init; }

    /// <summary>Codes that stand for a missing value, or null for the study's.</summary>
    public IReadOnlyList<string>? Missing { get; init; }

    /// <summary>The column of ids, or null for the one that names the most subjects.</summary>
    public string? IdColumn { get; init; }

    /// <summary>The columns to test, or null for all that can be.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>Columns of numbers that are codes for categories.</summary>
    public IReadOnlyList<string>? Categorical { get; init; }

    /// <summary>Columns of few whole numbers that are measures.</summary>
    public IReadOnlyList<string>? Numeric { get; init; }

    /// <summary>Columns that every test holds fixed.</summary>
    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>Shuffles for permutation p-values.</summary>
    public int? Permutations { get; init; }

    /// <summary>A column of categories within which subjects are shuffled.</summary>
    public string? Within { get; init; }

    /// <summary>Decides the shuffles.</summary>
    public long Seed { get; init; } = 1;
}
