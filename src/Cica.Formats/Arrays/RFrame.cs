using System.Globalization;

namespace Cica.Formats;

/// <summary>An R data frame, read as the same table would be from a CSV file.</summary>
internal static class RFrame
{
    /// <summary>The columns of numbers as a matrix, or null if there are none.</summary>
    public static NumericArray? ToArray(string name, RObject frame)
    {
        var columns = frame.Items ?? [];
        string[]? names = frame.Attribute("names")?.Texts;
        double[]?[] numbers = [.. columns.Select(AsNumbers)];
        int rows = Array.Find(numbers, column => column is not null)?.Length ?? 0;
        if (rows == 0)
        {
            return null;
        }

        string Heading(int column) => names?.ElementAtOrDefault(column) ?? $"{column + 1}";
        int[] numeric = Indices.Where(columns.Count, column => numbers[column]?.Length == rows);
        int[] others = [.. Indices.All(columns.Count).Except(numeric)];
        string[]? rowNames = frame.Attribute("row.names")?.Texts;
        string heading = "";

        // Text that comes before the data names the rows; an index may come before it.
        int firstData = numeric.FirstOrDefault(
            column => Headings.RoleOf(Heading(column)) == Role.Variable,
            columns.Count
        );
        if (others is [var first, ..] && first < firstData && AxisLabels.From(rowNames).Kind != LabelKind.Named)
        {
            if (AsTexts(columns[first]) is { } texts && texts.Length == rows && !IsMostlyNumbers(texts))
            {
                rowNames = texts;
                heading = Heading(first);
                others = others[1..];
            }
        }

        var aside = others.ToLookup(column => Headings.RoleOf(Heading(column)) != Role.Variable, Heading);
        return new(
            name,
            [rows, numeric.Length],
            numeric.SelectMany(column => numbers[column]!).ToArray(),
            ColumnMajor: true
        )
        {
            AxisNames = [rowNames, names?.Length == columns.Count ? Indices.Pick(names, numeric) : null],
            AxisHeadings = [heading, ""],
            LeftOut = [.. aside[true].Select(column => $"the column {Phrase.Quote(column)}")],
            Lost = [.. aside[false].Select(column => $"the column {Phrase.Quote(column)}")],
        };
    }

    /// <summary>A column's numbers, also where one n/a made R read them all as text.</summary>
    private static double[]? AsNumbers(RObject column)
    {
        if (AsTexts(column) is not { } texts)
        {
            return column.Numbers;
        }

        // A factor of numbers is a code for categories, unless some cell shows why R did not take it as numbers.
        if (!Array.Exists(texts, NumberText.IsMissing) && column.Texts is null)
        {
            return null;
        }

        var numbers = new double[texts.Length];
        for (int row = 0; row < texts.Length; row++)
        {
            if (!NumberText.TryParse(texts[row], DecimalMark.Unknown, out numbers[row]))
            {
                return null;
            }
        }

        return Array.Exists(numbers, double.IsFinite) ? numbers : null;
    }

    /// <summary>The cells of a column of text, a factor or dates.</summary>
    private static string[]? AsTexts(RObject column)
    {
        if (column.Numbers is not { } numbers)
        {
            return column.Texts;
        }

        if (column.Attribute("levels")?.Texts is { } levels)
        {
            return Array.ConvertAll(numbers, code => code >= 1 && code <= levels.Length ? levels[(int)code - 1] : "NA");
        }

        return column.Attribute("class")?.Texts?.Contains("Date") == true ? Array.ConvertAll(numbers, Date) : null;
    }

    private static string Date(double days) =>
        Math.Abs(days) < 500_000
            ? DateTime.UnixEpoch.AddDays(days).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
            : "NA";

    private static bool IsMostlyNumbers(string[] texts) =>
        2 * texts.Count(text => NumberText.TryParse(text, DecimalMark.Point, out _)) > texts.Length;
}
