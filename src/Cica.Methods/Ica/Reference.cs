using Cica.Numerics;

namespace Cica.Methods.Ica;

/// <summary>A stimulus.</summary>
/// <param name="Onset">Seconds from the start of the first volume.</param>
/// <param name="Duration">Seconds; 0 for a brief event.</param>
public sealed record Stimulus(double Onset, double Duration);

/// <summary>A time course that components are expected to follow.</summary>
/// <param name="Name">What it is called.</param>
/// <param name="Values">One for each volume, for Pearson's correlation.</param>
public sealed record Reference(string Name, double[] Values)
{
    /// <summary>The response to a stimulus is summed in steps of so many seconds, and a brief event lasts one.</summary>
    private const double Grain = 0.05;

    /// <summary>
    /// -1, 0 or 1 for each volume, for the binary correlation. If null, <see cref="Values"/> serve where they are of
    /// that kind.
    /// </summary>
    public double[]? Train { get; init; }

    /// <summary>The only scan to which it applies, counted from 0; null for all.</summary>
    public int? Scan { get; init; }

    internal double[]? Events =>
        (Train ?? Values) is var train
        && Array.TrueForAll(train, value => value is -1 or 0 or 1)
        && train.Any(value => value != 0)
            ? train
            : null;

    /// <summary>The haemodynamic response to stimuli, with the volumes that they touch as its train.</summary>
    public static Reference ForStimuli(string name, IReadOnlyList<Stimulus> stimuli, int volumes, double trSeconds)
    {
        ArgumentNullException.ThrowIfNull(stimuli);
        double[] response = new double[volumes],
            train = new double[volumes];
        foreach (var (onset, duration) in stimuli)
        {
            double end = onset + Math.Max(duration, Grain);
            for (int t = 0; t < volumes; t++)
            {
                double now = t * trSeconds;
                train[t] = onset < now + trSeconds - (Grain / 2) && end > now + (Grain / 2) ? 1 : train[t];
                for (
                    double at = Math.Max(onset, now - Haemodynamics.Seconds) + (Grain / 2);
                    at < Math.Min(end, now);
                    at += Grain
                )
                {
                    response[t] += Grain * Haemodynamics.Response(now - at);
                }
            }
        }

        return new Reference(name, response) { Train = train };
    }

    /// <summary>The references of the first scan, provided that every scan has the same.</summary>
    internal static Reference[] SharedBy(IReadOnlyList<Reference> references, IReadOnlyList<string> ids)
    {
        var byScan = references.ToLookup(reference => reference.Scan);
        Reference[] shared = [.. byScan[0].Select(reference => reference with { Scan = null })];
        for (int scan = 1; scan < ids.Count; scan++)
        {
            bool Has(Reference wanted) => byScan[scan].Any(own => own.Values.SequenceEqual(wanted.Values));
            if (byScan[scan].Count() != shared.Length || !shared.All(Has))
            {
                throw new InputException(
                    $"{ids[scan]}: its events, references or TR differ from those of {ids[0]}, but all subjects of a tensor share their time courses. "
                        + "Give the one table that holds for all, or analyse each scan with 'cica ica'."
                );
            }
        }

        return shared;
    }

    internal void Validate(string scan, int times)
    {
        string? fault =
            Values.Length != times || (Train?.Length ?? times) != times
                ? $"has {Values.Length} values, but {scan} has {times} volumes. Give one for each volume"
            : !Array.TrueForAll(Values, double.IsFinite) ? "has missing values. Fill them in"
            : Values.Min() == Values.Max() ? $"is constant over {scan}, so nothing can correlate with it. Leave it out"
            : null;
        if (fault is not null)
        {
            throw new InputException($"The reference '{Name}' {fault}.");
        }
    }
}
