namespace Cica.Methods.Validation;

/// <summary>How the agreement of two fits is tested.</summary>
public sealed record ComparisonOptions
{
    /// <summary>The shuffles behind each p-value.</summary>
    public int Permutations { get; init; } = 1000;

    /// <summary>Decides the shuffles.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Refuses options that are wrong for any fits.</summary>
    /// <exception cref="InputException">The shuffles are too few or too many.</exception>
    public void Check() => Repeats.CheckPermutations(Permutations);
}
