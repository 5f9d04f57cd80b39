namespace Cica.Reports;

/// <summary>Papers that several methods' reports ask to have cited.</summary>
internal static class Citations
{
    public const string FastIca =
        "Hyvärinen (1999). Fast and robust fixed-point algorithms for independent component analysis. IEEE Transactions on Neural Networks 10, 626-634.";
}
