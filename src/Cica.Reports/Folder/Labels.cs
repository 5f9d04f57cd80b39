using System.Globalization;
using System.Text.Json;

namespace Cica.Reports;

/// <summary>Names and numbers as tables and reports show them.</summary>
internal static class Labels
{
    /// <summary>Column names: component_1, component_2 and so on.</summary>
    public static string[] Numbered(string noun, int count) =>
        [.. Enumerable.Range(1, count).Select(k => $"{noun}_{k}")];

    /// <summary>Names to read: Cluster 1, Cluster 2 and so on.</summary>
    public static string[] Counted(string noun, int count) =>
        [.. Enumerable.Range(1, count).Select(k => $"{noun} {k}")];

    public static string Number(double value, string format) =>
        double.IsNaN(value) ? "n/a" : value.ToString(format, CultureInfo.InvariantCulture);

    /// <summary>A choice as the command line takes it: RandomField is random-field.</summary>
    public static string Word(Enum choice) => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    public static string YesOrNo(bool holds) => holds ? "yes" : "no";

    public static string Percent(double share) => $"{100 * share:0.0}%";

    /// <summary>Two decimals. Adding zero takes the sign off what has rounded to it.</summary>
    public static string Coefficient(double value) => Number(Math.Round(value, 2) + 0.0, "0.00");

    public static string P(double p) => Number(p, p < 0.001 ? "0.0e0" : "0.000");
}
