namespace Cica.Methods.States;

/// <summary>Adjusts a test of reliability for all the others in its result.</summary>
internal static class ReliabilityCorrection
{
    /// <summary>A p of 0 only says that it is below one in the number of shuffles, so that bound is what is multiplied.</summary>
    public static double Bonferroni(Reliability test, int permutations, int tests) =>
        Math.Min(1, Math.Max(test.P, 1.0 / permutations) * tests);
}
