using Cica.Numerics;

namespace Cica.Formats;

/// <summary>The columns of a participants table as traits of a study's subjects.</summary>
/// <param name="table">The participants.</param>
/// <param name="join">Each subject's row in it.</param>
internal sealed class ParticipantColumns(TextTable table, TableJoin join)
{
    /// <summary>Whole numbers with at most this many values are taken for codes.</summary>
    private const int MostCodes = 6;

    /// <summary>Whole numbers that count up from 0 or 1 through this many rows do not do so by chance.</summary>
    private const int LeastCounted = 5;

    private static readonly string[] IdWords = ["id", "subject", "participant", "subj", "sub", "row", "unnamed"];

    /// <summary>What R and pandas call a column of row numbers, but a measure might be called too.</summary>
    private static readonly string[] CounterHeadings = ["x", "v", "index", "no", "nr", "number"];

    /// <param name="column">The column.</param>
    /// <param name="categorical">Its kind, if that is stated. If not, text and a few whole numbers are categories.</param>
    public Trait Read(int column, bool? categorical)
    {
        string?[] cells =
        [
            .. join.Rows.Select(row => row < 0 || table.IsMissing(row, column) ? null : table.Rows[row][column]),
        ];
        double[] numbers = [.. join.Rows.Select(row => row < 0 ? double.NaN : Number(row, column))];
        int known = cells.Count(cell => cell is not null);
        double[] finite = [.. numbers.Where(double.IsFinite)];
        bool hasText = finite.Length < known;
        bool looksCoded = finite.All(double.IsInteger) && finite.Distinct().Count() <= Math.Min(MostCodes, known / 2);
        return categorical ?? (hasText || looksCoded)
            ? Trait.OfCategories(table.Header[column], cells)
            : Trait.OfNumbers(table.Header[column], numbers);
    }

    /// <summary>Whether a column only numbers the rows or the subjects. Such numbers often follow the site.</summary>
    public bool IsIdentifier(int column)
    {
        double[] numbers = [.. Enumerable.Range(0, table.Rows.Count).Select(row => Number(row, column))];
        if (!numbers.All(double.IsInteger) || numbers.Distinct().Count() < numbers.Length)
        {
            return false;
        }

        string[] words = Trait.WordsOf(table.Header[column]);
        if (words.Length == 0 ? table.HasHeader : IdWords.Contains(words[^1]))
        {
            return true;
        }

        double[] steps = [.. numbers.Zip(numbers.Skip(1), (before, after) => after - before)];
        bool counts = numbers.Length >= LeastCounted && numbers[0] is 0 or 1 && steps.All(step => step == 1);
        bool isCounter = words is [var only] && CounterHeadings.Contains(only) && steps.All(step => step > 0);
        bool repeatsIds = numbers.Index().All(cell => NumberInId(cell.Index) == cell.Item);
        return counts || isCounter || repeatsIds;
    }

    private double Number(int row, int column) => table.TryNumber(row, column, out double value) ? value : double.NaN;

    private double NumberInId(int row) =>
        double.TryParse(string.Concat(table.Rows[row][join.IdColumn].Where(char.IsAsciiDigit)), out double number)
            ? number
            : double.NaN;
}
