using Cica.Numerics;

namespace Cica.Methods.Multiview;

/// <summary>Each person's scan at one visit choosing among everybody's at the other.</summary>
/// <param name="Scores">Choosers x candidates: the Wishart log density of the candidate's matrix, given the chooser's.</param>
public sealed record Identification(Matrix Scores)
{
    /// <summary>The index of the person whom each one chooses. Several may choose the same.</summary>
    public int[] Matches =>
        [.. Enumerable.Range(0, Scores.Rows).Select(person => Ranking.IndexOfGreatest(Scores.Row(person)))];

    /// <summary>The share who choose themselves.</summary>
    public double Accuracy => Matches.Index().Average(match => match.Index == match.Item ? 1.0 : 0);
}

/// <summary>How well one set of nodes tells people apart.</summary>
/// <param name="View">The view, counted from 1; null for all nodes.</param>
/// <param name="Nodes">How many nodes it has.</param>
/// <param name="Forward">From the first visit to the second; null if there are more nodes than time points, where the density is undefined.</param>
/// <param name="Backward">From the second to the first.</param>
public sealed record Fingerprint(int? View, int Nodes, Identification? Forward, Identification? Backward);

/// <summary>The result of a <see cref="FingerprintAnalysis"/>.</summary>
/// <param name="Fingerprints">For all nodes, and then for each view of two or more.</param>
public sealed record FingerprintResult(IReadOnlyList<Fingerprint> Fingerprints);

/// <summary>Finds each person again among the scans of another visit, by their correlation matrix.</summary>
/// <param name="First">The index in the study of each person's first scan.</param>
/// <param name="Second">That of their second.</param>
public sealed record FingerprintAnalysis(int[] First, int[] Second) : Analysis<FingerprintResult>
{
    /// <summary>How the scans become correlation matrices. Whitening takes its mean over both visits.</summary>
    public Connectivity Connectivity { get; init; } = new();

    /// <summary>The view of each node, counted from 1, to test each view as well as the whole.</summary>
    public int[]? Views { get; init; }

    internal override string Command => "fingerprint";

    internal override void Validate(StudyShape study)
    {
        Connectivity.Validate(study);
        string? fault =
            Connectivity.LengthOf(study) is null
                ? "Fingerprints of matrices need the length of their series. Give it with --length."
            : First.Length < 2
            || First.Length != Second.Length
            || First.Concat(Second).Any(scan => scan < 0 || scan >= study.Subjects)
                ? "Fingerprints need two or more people, each with a scan at both visits."
            : Views is not null && (Views.Length != study.Variables || Views.Min() < 1)
                ? $"The views cover {Views.Length} regions, but the scans have {study.Variables}. Give a fit of the same regions."
            : NodeSets(study.Variables).All(set => set.Nodes.Length > Connectivity.LengthOf(study))
                ? $"The scans have more regions ({study.Variables}) than time points ({Connectivity.LengthOf(study)}), so their Wishart density is undefined. Give smaller sets of regions with --views-of, or choose fewer with --mask."
            : null;
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }

    internal override JobPlan Plan(StudyShape study, Resources resources) =>
        new(
            2 * Correlations.Bytes(study),
            $"Fingerprints of {First.Length} people on {Phrase.Count(NodeSets(study.Variables).Count(), "set")} of regions"
        );

    internal override async Task<FingerprintResult> RunAsync(IJob job) =>
        new(
            await job.MapAsync(
                "Matching",
                [.. NodeSets(job.Study.Variables).Select(set => new MatchScans(this, set.View, set.Nodes))]
            )
        );

    private IEnumerable<(int? View, int[] Nodes)> NodeSets(int nodes) =>
        (Views ?? [])
            .Distinct()
            .Order()
            .Select(view => ((int?)view, Nodes: Partitions.Members(Views!, view)))
            .Where(set => set.Nodes.Length > 1)
            .Prepend((null, [.. Enumerable.Range(0, nodes)]));

    private sealed record MatchScans(FingerprintAnalysis Options, int? View, int[] Nodes) : Step<Fingerprint>
    {
        internal override Fingerprint Run(StudyData study)
        {
            var data = Correlations.Of(study, Options.Connectivity);
            int length = Options.Connectivity.LengthOf(study.Shape)!.Value;
            return Nodes.Length > length
                ? new(View, Nodes.Length, null, null)
                : new(
                    View,
                    Nodes.Length,
                    Identify(data, Options.First, Options.Second, length),
                    Identify(data, Options.Second, Options.First, length)
                );
        }

        private Identification Identify(Correlations data, int[] choosers, int[] candidates, int length)
        {
            int q = Nodes.Length;
            Matrix[] others = Array.ConvertAll(candidates, scan => data.Sum([scan], Nodes));
            double[] logs = Array.ConvertAll(others, matrix => Cholesky.Of(matrix)!.LogDeterminant);
            double constant = (q / 2.0 * length * Math.Log(length / 2.0)) - WishartBlocks.LogGamma(q, length);
            return new(
                Matrix.FromRows(
                    Compute.Map(
                        choosers.Length,
                        person =>
                        {
                            var own = Cholesky.Of(data.Sum([choosers[person]], Nodes))!;
                            var (inverse, log) = (Dense.Gram(own.Whitener().T), own.LogDeterminant);
                            return others
                                .Select(
                                    (other, index) =>
                                        ((length - q - 1) / 2.0 * logs[index])
                                        - (length / 2.0 * (Level1.Dot(inverse.Values, other.Values) + log))
                                        + constant
                                )
                                .ToArray();
                        }
                    )
                )
            );
        }
    }
}
