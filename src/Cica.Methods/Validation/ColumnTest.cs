namespace Cica.Methods.Validation;

/// <summary>One finding against one column of a participants table. Exactly one of the three plain tests is set.</summary>
/// <param name="Finding">The finding's name.</param>
/// <param name="Column">The column's name.</param>
/// <param name="Subjects">The subjects that have both, and every covariate.</param>
/// <param name="Categories">The test of a partition against categories.</param>
/// <param name="Means">The test of a number among groups, whichever of the two gives the groups.</param>
/// <param name="Correlation">Pearson's correlation of a score with a number.</param>
/// <param name="P">The p-value of the strictest test that ran: by permutation, else given the covariates, else plain.</param>
/// <param name="HolmP">That p-value, adjusted for the other tests of its family.</param>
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

    /// <summary>The p-value of the plain test.</summary>
    public double? PlainP { get; init; }

    /// <summary>The size of the plain association.</summary>
    public EffectSize? Effect { get; init; }

    /// <summary>The plain test again on ranks, where a number is involved.</summary>
    public RankTest? Ranks { get; init; }

    /// <summary>The test given the covariates, if there are any.</summary>
    public AdjustedTest? Adjusted { get; init; }

    public double? PermutationP { get; init; }

    public bool IsOfPartition => Categories is not null || (Means is not null && GroupNames is null);
}
