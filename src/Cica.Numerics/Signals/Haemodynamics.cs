namespace Cica.Numerics;

/// <summary>The double-gamma response of the BOLD signal to a brief stimulus.</summary>
internal static class Haemodynamics
{
    /// <summary>The response is over after so many seconds.</summary>
    public const int Seconds = 32;

    /// <summary>u^5 e^-u / 5! - u^15 e^-u / (6 x 15!), at u seconds after the stimulus.</summary>
    public static double Response(double seconds) =>
        seconds is < 0 or > Seconds
            ? 0
            : Math.Exp(-seconds) * ((Math.Pow(seconds, 5) / 120) - (Math.Pow(seconds, 15) / (6 * 1_307_674_368_000.0)));
}
