namespace Cica.Formats;

/// <summary>Checks that a study's recordings can be analysed together, and says what was read.</summary>
internal static class RecordingChecks
{
    public static void Apply(IReadOnlyList<Scan> scans, IReadOnlyList<string> channels, LoadLog log)
    {
        RecordingScan[] recordings = [.. scans.OfType<RecordingScan>()];
        if (channels.Count > 0 && scans.FirstOrDefault(scan => scan is not RecordingScan) is { } other)
        {
            throw new InputException(
                $"{other.Label}: --channels chooses among the channels of EDF and BDF files, and this is neither. Use --mask instead."
            );
        }

        if (recordings.Length == 0)
        {
            return;
        }

        var usual = recordings
            .GroupBy(scan => string.Join('\n', scan.Space.Names.Order(StringComparer.Ordinal)))
            .MaxBy(alike => alike.Count())!
            .First();
        foreach (var recording in recordings)
        {
            RequireSameChannels(recording, usual);
            RequireSameUnits(recording, usual);
        }

        Describe(recordings, usual, log);
    }

    private static void RequireSameChannels(RecordingScan scan, RecordingScan usual)
    {
        string[] lacking = [.. usual.Space.Names.Except(scan.Space.Names)];
        string[] extra = [.. scan.Space.Names.Except(usual.Space.Names)];
        var differences = new List<string>();
        if (lacking.Length > 0)
        {
            differences.Add($"lacks {Phrase.List(lacking)}");
        }

        if (extra.Length > 0)
        {
            differences.Add($"also has {Phrase.List(extra)}");
        }

        if (differences.Count > 0)
        {
            throw new InputException(
                $"{scan.Label}: its channels differ from those of {usual.Label}: it {string.Join(", and ", differences)}. "
                    + "Choose channels that every subject has with --channels, or leave the subject out."
            );
        }
    }

    private static void RequireSameUnits(RecordingScan scan, RecordingScan usual)
    {
        int[] places = Indices.Find(scan.Space.Names, usual.Space.Names);
        foreach (var (channel, counterpart) in scan.Channels.Zip(Indices.Pick(usual.Channels, places)))
        {
            if (UnitOf(channel) != UnitOf(counterpart))
            {
                throw new InputException(
                    $"{scan.Label}: channel {channel.Label} is in {Phrase.Quote(channel.Unit)}, but in {usual.Label} it is in "
                        + $"{Phrase.Quote(counterpart.Unit)}. Export all subjects in one unit, or choose other channels with --channels."
                );
            }
        }
    }

    private static void Describe(RecordingScan[] recordings, RecordingScan usual, LoadLog log)
    {
        string[] units = [.. usual.Channels.Select(UnitOf).Distinct().Select(unit => unit == "" ? "no unit" : unit)];
        string[] rates = [.. recordings.Select(scan => $"{1 / scan.TrSeconds:0.###} Hz").Distinct()];
        log.Notes.Add(
            $"Read {Phrase.Count(usual.Channels.Count, "channel")} at {Phrase.List(rates)}, in physical units ({Phrase.List(units)})."
        );
        if (rates.Length > 1)
        {
            log.Warnings.Add(
                $"The subjects were sampled at different rates ({Phrase.List(rates)}), and were not resampled."
            );
        }

        string[] elsewhere = [.. usual.Space.Names.Where(name => Scalp.PlaceOf(name) is null)];
        if (elsewhere.Length > 0 && Scalp.Of(usual.Space.Names) is not null)
        {
            log.Warnings.Add(
                $"These channels have no place on the scalp, but are analysed with the others: {Phrase.List(elsewhere)}. "
                    + "--channels scalp leaves them out."
            );
        }

        if (units.Length > 1)
        {
            log.Warnings.Add(
                $"The channels are in different units ({Phrase.List(units)}), and those with larger numbers weigh more. "
                    + "Choose channels of one kind with --channels."
            );
        }
    }

    private static string UnitOf(EdfSignal channel) => channel.Unit.Replace('µ', 'u');
}
