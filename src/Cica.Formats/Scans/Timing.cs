namespace Cica.Formats;

/// <summary>The time between volumes, wherever it is stated.</summary>
internal static class Timing
{
    /// <summary>No fMRI series is sampled more slowly; such a TR is milliseconds under the wrong unit.</summary>
    private const double LongestTr = 100;

    public static string MillisecondsWarning => $"A TR of {LongestTr} seconds or more was taken as milliseconds";

    public static bool IsMilliseconds(double? stated) => stated >= LongestTr;

    public static double? Seconds(double? stated) => IsMilliseconds(stated) ? stated / 1000 : stated;
}
