namespace Cica.Formats;

/// <summary>A column of a participants table, as it was meant rather than as it was typed.</summary>
internal sealed class TidyColumn
{
    private const string Missing = "n/a";

    /// <summary>Numbers are a measurement, not codes, if they take more values than this.</summary>
    private const int MostCodes = 5;

    /// <summary>Text in up to this share of a measurement's cells is a slip or a remark, and makes no categories.</summary>
    private const double OddShare = 0.25;

    private static readonly double[] UsualCodes =
    [
        -999999,
        -99999,
        -9999,
        -999,
        -888,
        -777,
        -99,
        777,
        888,
        999,
        9999,
        99999,
        999999,
    ];

    /// <summary>Codes that are too often true values to be left out unasked.</summary>
    private static readonly double[] PossibleCodes = [-9, -1, 99];

    private readonly TextTable _table;
    private readonly int _column;

    /// <param name="table">The table as it was written.</param>
    /// <param name="column">Which of its columns.</param>
    /// <param name="codes">The codes for missing values; <c>none</c>; or nothing, to have them recognised.</param>
    public TidyColumn(TextTable table, int column, IReadOnlyList<string> codes)
    {
        _table = table;
        _column = column;
        Cells = [.. table.Rows.Select(row => Accents.Join(row[column]))];
        if (TableJoin.IsIdColumn(table, column))
        {
            return;
        }

        if (codes is not [var only] || !only.Equals("none", StringComparison.OrdinalIgnoreCase))
        {
            RemoveStated(codes);
            FindCodes(remove: codes.Count == 0);
        }

        RemoveOddCells();
        UnifySpellings();
    }

    public string[] Cells { get; }

    public List<string> Warnings { get; } = [];

    /// <summary>The codes that were recognised, and taken as missing without being asked.</summary>
    public List<double> Codes { get; } = [];

    private int[] Known => Indices.Where(Cells.Length, row => !NumberText.IsMissing(Cells[row]));

    /// <summary>NaN for text.</summary>
    private double Number(int row) => _table.TryNumber(row, _column, out double value) ? value : double.NaN;

    private void Remove(IEnumerable<int> rows)
    {
        foreach (int row in rows)
        {
            Cells[row] = Missing;
        }
    }

    private void Warn(string what) =>
        Warnings.Add($"{_table.Path}: in column {Phrase.Quote(_table.Header[_column])}, {what}");

    private void RemoveStated(IReadOnlyList<string> codes)
    {
        foreach (string code in codes)
        {
            bool isNumber = NumberText.TryParse(code, DecimalMark.Point, out double value);
            Remove(
                Known.Where(row =>
                    Cells[row].Equals(code, StringComparison.OrdinalIgnoreCase) || (isNumber && Number(row) == value)
                )
            );
        }
    }

    private void FindCodes(bool remove)
    {
        double[] numbers = [.. Known.Select(Number).Where(double.IsFinite)];
        double[] ordinary = Array.FindAll(numbers, number => !UsualCodes.Contains(number));
        foreach (double code in UsualCodes.Concat(PossibleCodes).Where(numbers.Contains))
        {
            bool usual = UsualCodes.Contains(code);
            double[] others = Array.FindAll(ordinary, number => number != code);
            bool suspect = usual ? others.Length == 0 || LiesApart(code, others) : IsDoubtful(code, others);
            if (!suspect)
            {
                continue;
            }

            int[] rows = Array.FindAll(Known, row => Number(row) == code);
            string found = FormattableString.Invariant($"{code} ({Phrase.Count(rows.Length, "row")})");
            if (usual && remove)
            {
                Remove(rows);
                Codes.Add(code);
            }
            else
            {
                Warn(
                    $"{found} lies far from the other values, and was kept. If it means missing, add it to --missing."
                );
            }
        }
    }

    /// <summary>Whether a number is further from the others than they are spread, or alone in being far below zero.</summary>
    private static bool LiesApart(double code, double[] others)
    {
        double least = others.Min();
        double most = others.Max();
        double distance = Math.Max(least - code, code - most);
        return distance > most - least || (code < 0 && least >= 0);
    }

    private static bool IsDoubtful(double code, double[] others)
    {
        if (others.Distinct().Count() < 2 || others.Min() < 0)
        {
            return false;
        }

        double spread = others.Max() - others.Min();
        return code < 0 ? others.Min() - code > spread / 2 && others.Min() > 0 : code - others.Max() > 2 * spread;
    }

    private void RemoveOddCells()
    {
        int[] known = Known;
        int[] odd = Array.FindAll(known, row => !double.IsFinite(Number(row)));
        bool measurement = known.Except(odd).Select(Number).Distinct().Count() > MostCodes;
        bool few = odd.Length <= OddShare * known.Length && (measurement || odd.Length == 1);
        if (odd.Length == 0 || !few)
        {
            return;
        }

        string cells = Phrase.List(odd.Select(row => $"{Phrase.Quote(Cells[row])} (line {_table.Line(row)})"), 4);
        Warn(
            $"the other cells are numbers, so these were taken as missing: {cells}. Write numbers there to keep them."
        );
        Remove(odd);
    }

    private void UnifySpellings()
    {
        var changes = new List<string>();
        foreach (var category in Known.GroupBy(row => Categories.Key(Cells[row])))
        {
            var spellings = category.CountBy(row => Cells[row]).OrderByDescending(pair => pair.Value).ToArray();
            string usual = spellings[0].Key;
            if (spellings.Length > 1 && double.IsNaN(Number(category.First())))
            {
                string others = Phrase.List(spellings.Skip(1).Select(pair => Phrase.Quote(pair.Key)));
                changes.Add($"{others} as {Phrase.Quote(usual)}");
            }

            foreach (int row in category)
            {
                Cells[row] = usual;
            }
        }

        if (changes.Count > 0)
        {
            Warn(
                $"spellings were joined: {string.Join("; ", changes.Take(8))}. If they are different categories, rename them."
            );
        }
    }
}
