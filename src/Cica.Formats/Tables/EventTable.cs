namespace Cica.Formats;

/// <summary>One event, in seconds from the start of the scan.</summary>
/// <param name="Onset">When it starts.</param>
/// <param name="Duration">0 for a brief event.</param>
/// <param name="Weight">Its height: FSL's third column, and otherwise 1.</param>
/// <param name="Kind">Its trial type, if it has one.</param>
internal sealed record TimedEvent(double Onset, double Duration, double Weight, string? Kind);

/// <summary>A BIDS events table, or FSL's three bare columns.</summary>
internal static class EventTable
{
    /// <summary>The events that have an onset. BIDS allows n/a there, and such rows are named in a warning.</summary>
    public static List<TimedEvent> Read(TextTable table, ICollection<string> warnings)
    {
        bool isFsl = table is { HasHeader: false, Header.Count: 3 };
        int onsets = isFsl ? 0 : table.Column("onset");
        int durations = isFsl ? 1 : table.Column("duration");
        int kinds = table.FindColumn("trial_type");
        var events = new List<TimedEvent>();
        var untimed = new List<string>();
        for (int row = 0; row < table.Rows.Count; row++)
        {
            if (table.IsMissing(row, onsets))
            {
                untimed.Add($"{table.Line(row)}");
                continue;
            }

            double onset = table.Number(row, onsets);
            double duration = table.IsMissing(row, durations) ? 0 : table.Number(row, durations);
            double weight = isFsl ? table.Number(row, 2) : 1;
            if (duration < 0 || !double.IsFinite(onset + duration + weight))
            {
                throw new InputException(
                    $"{table.Path}, line {table.Line(row)}: an event needs finite numbers, and a duration that is not negative. Mend it or remove it."
                );
            }

            string? kind = kinds < 0 || table.IsMissing(row, kinds) ? null : Accents.Join(table.Rows[row][kinds]);
            events.Add(new(onset, duration, weight, kind));
        }

        if (untimed.Count > 0)
        {
            warnings.Add($"{table.Path}: events without an onset were passed over, on line {Phrase.List(untimed)}.");
        }

        var spellings = events.Select(item => item.Kind).OfType<string>().Distinct().GroupBy(Categories.Key);
        foreach (var alike in spellings.Where(kind => kind.Count() > 1))
        {
            warnings.Add(
                $"{table.Path}: the trial types {Phrase.List(alike.Select(Phrase.Quote))} were kept apart. If they are one, spell them alike."
            );
        }

        return events;
    }
}
