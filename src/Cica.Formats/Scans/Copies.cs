using Cica.Numerics;

namespace Cica.Formats;

/// <summary>Notices, from the values themselves, one scan that is in a study twice under names that do not show it.</summary>
internal static class Copies
{
    private const int ProbeTimes = 64;
    private const int ProbeVariables = 16;

    /// <summary>Fewer values than this may agree by chance.</summary>
    private const int FewestValues = 48;

    /// <summary>Rounding, scaling and another format leave a copy above this correlation, and no two people reach it.</summary>
    private const double SameScan = 0.9999;

    public static void Warn(IReadOnlyList<string> ids, IReadOnlyList<Samples> samples, LoadLog log)
    {
        int times = Math.Min(ProbeTimes, samples.Min(subject => subject.Times));
        int count = Math.Min(ProbeVariables, samples[0].Variables);
        if (samples.Count < 2 || (times - 1) * count < FewestValues)
        {
            return;
        }

        int[] variables = [.. Enumerable.Range(0, count).Select(i => (int)((i + 0.5) * samples[0].Variables / count))];
        double[][] probes = [.. samples.Select(subject => Probe(subject, times, variables))];

        // Copies lie close together along any direction, so each subject need only meet its neighbours along one.
        double[] places = Array.ConvertAll(probes, Place);
        int[] order = Indices.All(probes.Length);
        Array.Sort(places, order);
        var pairs = new List<string>();
        for (int i = 1; i < order.Length; i++)
        {
            for (int j = Math.Max(0, i - 3); j < i; j++)
            {
                if (Level1.Dot(probes[order[i]], probes[order[j]]) > SameScan)
                {
                    pairs.Add($"{ids[Math.Min(order[i], order[j])]} and {ids[Math.Max(order[i], order[j])]}");
                }
            }
        }

        if (pairs.Count > 0)
        {
            log.Warnings.Add(
                $"These subjects begin with the same series, so one scan may be counted twice: {Phrase.List(pairs.Order(NaturalOrder.Comparer), 4)}. "
                    + "Leave one of each pair out."
            );
        }
    }

    /// <summary>The first changes over time of some variables, scaled to length 1. Changes have no baseline.</summary>
    private static double[] Probe(Samples subject, int times, int[] variables)
    {
        var values = new double[times * variables.Length];
        for (int time = 0; time < times; time++)
        {
            subject.Read(time, variables, values.AsSpan(time * variables.Length, variables.Length));
        }

        var changes = new double[values.Length - variables.Length];
        for (int i = 0; i < changes.Length; i++)
        {
            changes[i] = values[i + variables.Length] - values[i];
        }

        double length = Math.Sqrt(Level1.Dot(changes, changes));
        return length > 0 ? Array.ConvertAll(changes, change => change / length) : changes;
    }

    private static double Place(double[] probe)
    {
        double sum = 0;
        for (int i = 0; i < probe.Length; i += 3)
        {
            sum += probe[i];
        }

        return sum;
    }
}
