using System.Globalization;

namespace Cica.Formats;

/// <summary>
/// Takes out of a matrix the rows and columns that are not data: time, an index, epochs and the labels of regions. Where
/// one says what the other axis is, it becomes that axis's names.
/// </summary>
internal sealed class Margins
{
    /// <summary>A line without a heading is taken for labels only if data would look like it less often than this.</summary>
    private const double Chance = 1e-6;

    private const int ShortestLabels = 4;
    private const int ShortestClock = 6;

    /// <summary>So many rows and columns show how often the data are whole numbers.</summary>
    private const int Probe = 24;

    /// <summary>A table has few margins, even after it has been saved several times with its index.</summary>
    private const int MostUnheaded = 4;

    private readonly string _path;
    private readonly NumericArray _array;
    private readonly Side _rows;
    private readonly Side _columns;
    private readonly List<string> _leftOut;

    private Margins(string path, NumericArray array, int rowAxis, int columnAxis)
    {
        _path = path;
        _array = array;
        _rows = new Side(array, rowAxis, "row");
        _columns = new Side(array, columnAxis, "column");
        _leftOut = [.. array.LeftOut];
    }

    /// <summary>The array with only its data. A third axis, of subjects, is judged by its first matrix.</summary>
    public static NumericArray Remove(string path, NumericArray array, int rowAxis, int columnAxis) =>
        new Margins(path, array, rowAxis, columnAxis).Remove();

    private NumericArray Remove()
    {
        PlaceCorner();
        RemoveHeaded(_columns, _rows);
        RemoveHeaded(_rows, _columns);
        int rounds = 0;
        while (rounds < MostUnheaded && RemoveUnheaded())
        {
            rounds++;
        }

        var array = _rows.ApplyTo(_columns.ApplyTo(_array));
        return array with { LeftOut = _leftOut };
    }

    /// <summary>The corner heads the names of the rows, unless it is "Time" at the start of a row of times, as in EEGLAB.</summary>
    private void PlaceCorner()
    {
        if (_rows.Names is not { } names)
        {
            return;
        }

        var role = Headings.RoleOf(_rows.Heading);
        if (role == Role.Time && _columns.Names is { } header && AxisLabels.AsNumbers(header) is { } times)
        {
            var own = AxisLabels.From(names);
            bool rowsAreOther = own switch
            {
                { Kind: LabelKind.Time } => false,
                { Numbers: { } numbers } => !Sequences.Advance(numbers)
                    || AxisLabels.From(header).Kind == LabelKind.Time,
                _ => true,
            };
            if (rowsAreOther && Sequences.Advance(times))
            {
                _columns.Heading = _rows.Heading;
                _rows.Heading = "";
            }
        }

        int distinct = names.Distinct().Count();
        bool repeats = 2 * distinct <= names.Length;
        if (repeats && (role is Role.Label or Role.Person || IsLabelWord(_rows.Heading)))
        {
            RequireOnePerson(_rows.Heading, distinct);
            _leftOut.Add($"the column {Phrase.Quote(_rows.Heading)}");
            _rows.Names = null;
            _rows.Heading = "";
        }
    }

    private void RemoveHeaded(Side lines, Side along)
    {
        if (lines.Names is not { } names)
        {
            return;
        }

        foreach (int line in Indices.Where(names.Length, line => Headings.RoleOf(names[line]) != Role.Variable))
        {
            double[] values = Values(lines, line, along);
            if (lines.Kept.Count <= 2 || !FitsHeading(names[line], values))
            {
                continue;
            }

            var role = Headings.RoleOf(names[line]);
            lines.Kept.Remove(line);
            _leftOut.Add($"the {lines.Noun} {Phrase.Quote(names[line])}");
            if (role == Role.Time || (role == Role.Place && Sequences.AreDistinct(values)))
            {
                along.NameBy(values, names[line]);
            }
        }
    }

    private bool FitsHeading(string heading, double[] values)
    {
        double[] known = Array.FindAll(values, value => !double.IsNaN(value));
        switch (Headings.RoleOf(heading))
        {
            case Role.Time:
                return Headings.NamesOnlyTime(heading) || Sequences.Advance(values);
            case Role.Index:
                bool mayBeVariable = heading.Length is 1 or 2 && heading != "#";
                return Sequences.AreWhole(values)
                    && (Sequences.Advance(values) || (!mayBeVariable && Sequences.AreDistinct(values)));
            case Role.Place:
                return Sequences.AreWhole(values) && (Sequences.AreDistinct(values) || IsLabelWord(heading));
            case Role.Person when Sequences.AreWhole(values) && !Sequences.AreDistinct(values):
                RequireOnePerson(heading, values.Distinct().Count());
                return true;
            case Role.Label:
                return Sequences.AreWhole(known);
            default:
                return false;
        }
    }

    /// <summary>"Label" heads the regions of an atlas, or the class of each time point.</summary>
    private static bool IsLabelWord(string heading) => heading.StartsWith("label", StringComparison.OrdinalIgnoreCase);

    private void RequireOnePerson(string heading, int distinct)
    {
        if (distinct > 1 && Headings.RoleOf(heading) == Role.Person)
        {
            throw FileProblem.NotSeries(
                _path,
                $"{Phrase.Quote(heading)} names {distinct:N0} people, so the table holds several subjects one after another. "
                    + "Save a table for each."
            );
        }
    }

    private bool RemoveUnheaded()
    {
        if (_rows.Kept.Count < 3 || _columns.Kept.Count < 3)
        {
            return false;
        }

        bool removed =
            TryRemove(_columns, _rows, last: false)
            || TryRemove(_rows, _columns, last: false)
            || TryRemove(_columns, _rows, last: true)
            || TryRemove(_rows, _columns, last: true);
        if (removed || !_rows.IsUnheaded || !_columns.IsUnheaded)
        {
            return removed;
        }

        // With labels along both edges, the corner belongs to neither.
        double[] top = Values(_rows, _rows.Kept[0], _columns)[1..];
        double[] left = Values(_columns, _columns.Kept[0], _rows)[1..];
        if (!AreLabels(top) || !AreLabels(left))
        {
            return false;
        }

        _rows.Kept.RemoveAt(0);
        _columns.Kept.RemoveAt(0);
        _rows.NameBy(left, "");
        _columns.NameBy(top, "");
        _leftOut.Add("the first row and the first column, which hold times or labels");
        return true;
    }

    private bool TryRemove(Side lines, Side along, bool last)
    {
        if (!lines.IsUnheaded)
        {
            return false;
        }

        int place = last ? lines.Kept.Count - 1 : 0;
        double[] values = Values(lines, lines.Kept[place], along);

        // A closing line has an empty cell where it meets the labels along the other edge.
        bool meetsLabels = last && double.IsNaN(values[0]);
        if (!AreLabels(meetsLabels ? values[1..] : values) || AllTick(lines, along))
        {
            return false;
        }

        lines.Kept.RemoveAt(place);
        _leftOut.Add($"the {(last ? "last" : "first")} {lines.Noun}, which holds times or labels");
        if (!meetsLabels && (Sequences.AreDistinct(values) || Sequences.Tick(values)))
        {
            along.NameBy(values, Sequences.AreDistinct(values) ? "" : "time");
        }

        return true;
    }

    /// <summary>Where the middle of a matrix rises evenly too, such lines are its data.</summary>
    private bool AllTick(Side lines, Side along) =>
        Sequences.Tick(Values(lines, lines.Kept[lines.Kept.Count / 2], along));

    private bool AreLabels(double[] values)
    {
        if (values.Length >= ShortestClock && Sequences.Tick(values))
        {
            return true;
        }

        bool shaped =
            values.Length >= ShortestLabels
            && Array.TrueForAll(values, value => value >= 0 && double.IsInteger(value))
            && !Sequences.IsConstant(values)
            && (
                Sequences.AreDistinct(values)
                || (values[0] <= 1 && values[^1] <= values.Length / 2 && IsCounter(values))
            );
        return shaped && Math.Pow(ShareOfWhole(), Math.Min(values.Length, Probe)) < Chance;
    }

    /// <summary>Whether whole numbers count epochs: each is the one before, or the next.</summary>
    private static bool IsCounter(double[] values) =>
        values.Zip(values.Skip(1), (before, after) => after - before).All(step => step is 0 or 1);

    /// <summary>How often a value inside the matrix is whole. Zeros say nothing, since empty regions are full of them.</summary>
    private double ShareOfWhole()
    {
        double whole = 1;
        double all = 2;
        foreach (int row in _rows.Kept.Skip(1).SkipLast(1).Take(Probe))
        {
            foreach (int column in _columns.Kept.Skip(1).SkipLast(1).Take(Probe))
            {
                double value = _array.At((row * _rows.Stride) + (column * _columns.Stride));
                if (value != 0 && double.IsFinite(value))
                {
                    whole += double.IsInteger(value) ? 1 : 0;
                    all++;
                }
            }
        }

        return whole / all;
    }

    private double[] Values(Side lines, int line, Side along)
    {
        var values = new double[along.Kept.Count];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = _array.At((line * lines.Stride) + (along.Kept[i] * along.Stride));
        }

        return values;
    }

    /// <summary>One axis of the matrix, as far as it has been understood.</summary>
    private sealed class Side(NumericArray array, int axis, string noun)
    {
        private readonly bool _isIndexed = AxisLabels.From(array.NamesAlong(axis)).Kind == LabelKind.Index;
        private bool _isRenamed;

        public string Noun => noun;

        public int Stride { get; } = array.Stride(axis);

        public List<int> Kept { get; } = [.. Enumerable.Range(0, array.Shape[axis])];

        /// <summary>A name for every line, those that were left out included.</summary>
        public string[]? Names { get; set; } = array.NamesAlong(axis);

        public string Heading { get; set; } = array.HeadingOf(axis);

        /// <summary>Whether nothing says what the lines are, so that any of them may be labels.</summary>
        public bool IsUnheaded => Names is null || (_isIndexed && !_isRenamed);

        /// <summary>Names the lines that are kept, unless they have names that say more.</summary>
        public void NameBy(double[] values, string heading)
        {
            bool saysMore = Headings.NamesTime(heading) && Names is not null && AxisLabels.AsNumbers(Names) is not null;
            if (Headings.NamesTime(Heading) || !(IsUnheaded || saysMore))
            {
                return;
            }

            Names = new string[array.Shape[axis]];
            Array.Fill(Names, "");
            foreach (var (line, value) in Kept.Zip(values))
            {
                Names[line] = value.ToString("G9", CultureInfo.InvariantCulture);
            }

            Heading = heading;
            _isRenamed = true;
        }

        public NumericArray ApplyTo(NumericArray whole)
        {
            int[] kept = [.. Kept];

            // What is left of V1, V2, V3 is still no more than an index.
            string[]? names =
                Names is null ? null
                : IsUnheaded ? Names[..kept.Length]
                : Indices.Pick(Names, kept);
            return whole.Select(axis, kept).WithNames(axis, names, Heading);
        }
    }
}
