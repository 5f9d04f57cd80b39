using Cica.Numerics;

namespace Cica.Methods.States;

/// <summary>
/// One numbering of the states for all scans. Each scan is clustered on its own, so its states must be matched with the
/// others' before their observables can be compared.
/// </summary>
public sealed record CommonStates
{
    private const int MostRounds = 50;

    /// <summary>States x regions: the mean of the matched centroids.</summary>
    public required Matrix Centroids { get; init; }

    /// <summary>For each scan, the common number of each of its own states; both counted from 0.</summary>
    public required IReadOnlyList<int[]> Numbers { get; init; }

    /// <summary>The scans with their states so numbered.</summary>
    public required IReadOnlyList<ScanStates> Scans { get; init; }

    /// <summary>Matches every scan with the first, and then with the mean of the matched centroids until nothing changes.</summary>
    public static CommonStates Of(StatesFit fit, StateMatching matching)
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(matching);
        var common = MatchWith(fit.Scans[0].Centroids, fit.Scans, matching);
        for (int round = 0; round < MostRounds; round++)
        {
            var next = MatchWith(common.Centroids, fit.Scans, matching);
            if (next.Numbers.Zip(common.Numbers).All(scan => scan.First.SequenceEqual(scan.Second)))
            {
                break;
            }

            common = next;
        }

        return common;
    }

    /// <summary>Each observable of each state, as a value for each scan. A centroid is scored by its cosine with the common one.</summary>
    internal IEnumerable<(string Name, double[] Values)> StateObservables()
    {
        (string Name, Func<ScanStates, double[]> Of)[] observables =
        [
            ("coverage", scan => scan.Coverage()),
            ("frequency", scan => scan.Frequency()),
            ("lifespan", scan => scan.Lifespan()),
            ("centroid", Cosines),
        ];
        foreach (var (name, of) in observables)
        {
            var values = Matrix.FromRows([.. Scans.Select(of)]);
            for (int state = 0; state < values.Columns; state++)
            {
                yield return ($"{name}_{state + 1}", values.Column(state));
            }
        }
    }

    /// <summary>The chance of each transition between two states, as a value for each scan.</summary>
    internal IEnumerable<(string Name, double[] Values)> TransitionObservables()
    {
        Matrix[] chances = [.. Scans.Select(scan => scan.Transitions())];
        return from origin in Enumerable.Range(0, Centroids.Rows)
               from target in Enumerable.Range(0, Centroids.Rows)
               where origin != target
               select ($"transition_{origin + 1}_to_{target + 1}", Array.ConvertAll(chances, own => own[origin, target]));
    }

    private static CommonStates MatchWith(Matrix centroids, IReadOnlyList<ScanStates> scans, StateMatching matching)
    {
        int[][] numbers = [.. scans.Select(scan => matching.Pair(scan.Centroids, centroids))];
        ScanStates[] renumbered = [.. scans.Zip(numbers, Renumber)];
        var mean = Dense.Sum([.. renumbered.Select(scan => scan.Centroids)]);
        mean.Scale(1.0 / scans.Count);
        return new()
        {
            Centroids = mean,
            Numbers = numbers,
            Scans = renumbered,
        };
    }

    private static ScanStates Renumber(ScanStates scan, int[] numbers)
    {
        int[] own = [.. numbers.Select((_, common) => Array.IndexOf(numbers, common))];
        return scan with
        {
            Labels = Array.ConvertAll(scan.Labels, state => numbers[state - 1] + 1),
            Centroids = scan.Centroids.SelectRows(own),
            StateGev = Array.ConvertAll(own, state => scan.StateGev[state]),
        };
    }

    private double[] Cosines(ScanStates scan) =>
        [
            .. Enumerable
                .Range(0, Centroids.Rows)
                .Select(state => Descriptive.Congruence(scan.Centroids.Row(state), Centroids.Row(state))),
        ];
}
