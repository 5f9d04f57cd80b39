namespace Cica.Reports;

/// <summary>Lines to draw between regions, the weakest first.</summary>
internal sealed record Links
{
    public required string Title { get; init; }

    public required string Caption { get; init; }

    /// <summary>One end of each line, as a row of the matrix.</summary>
    public required int[] First { get; init; }

    public required int[] Second { get; init; }

    public required double[] Values { get; init; }

    /// <summary>The entries of a correlation matrix that are furthest from zero.</summary>
    public static Links Strongest(string title, Matrix correlations, int most)
    {
        (int Row, int Column)[] pairs =
        [
            .. from row in Enumerable.Range(0, correlations.Rows)
            from column in Enumerable.Range(0, row)
            orderby Math.Abs(correlations[row, column])
            select (row, column),
        ];
        var shown = pairs.TakeLast(most).ToArray();
        double[] values = [.. shown.Select(pair => correlations[pair.Row, pair.Column])];
        string which = shown.Length < pairs.Length ? $"The {most} strongest of {pairs.Length:N0}" : "All";
        return new()
        {
            Title = title,
            Caption =
                values.Length == 0
                    ? "One region alone has no connections."
                    : $"{which} connections, with |r| from {Math.Abs(values[0]):0.00} to {Math.Abs(values[^1]):0.00}. Red is positive and blue negative.",
            First = [.. shown.Select(pair => pair.Row)],
            Second = [.. shown.Select(pair => pair.Column)],
            Values = values,
        };
    }
}
