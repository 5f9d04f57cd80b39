using System.Numerics.Tensors;
using Cica.Numerics;

namespace Cica.Methods.States;

/// <summary>What it costs to take two centroids for the same state.</summary>
public enum MatchingCost
{
    /// <summary>1 less their cosine.</summary>
    Cosine,

    /// <summary>Their squared distance, as in the paper.</summary>
    Squared,

    /// <summary>Their distance, as in its authors' program.</summary>
    Euclidean,
}

/// <summary>The five things that describe a scan's dynamics.</summary>
public enum Observable
{
    /// <summary>The states' patterns. Two scans differ by the mean cost of their matched centroids.</summary>
    Centroid,

    /// <summary>The states' shares of the time. Two scans differ by the largest difference in one state.</summary>
    Coverage,

    /// <summary>How often each state is entered; likewise.</summary>
    Frequency,

    /// <summary>How long it lasts; likewise.</summary>
    Lifespan,

    /// <summary>Which state follows which. Two scans differ by the Frobenius distance of their matrices.</summary>
    Transition,
}

/// <summary>How the states of two scans are paired.</summary>
/// <param name="Cost">The cost of a pair.</param>
/// <param name="Greedy">Takes the cheapest pair again and again, as the paper does from nine states, in place of the least total.</param>
public sealed record StateMatching(MatchingCost Cost = MatchingCost.Cosine, bool Greedy = false)
{
    /// <summary>For each state of the first scan, its match in the second; both counted from 0.</summary>
    public int[] Pair(ScanStates first, ScanStates second)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        return Pair(first.Centroids, second.Centroids);
    }

    internal int[] Pair(Matrix first, Matrix second) => Pair(Costs(first, second));

    /// <summary>How far two scans differ in each <see cref="Observable"/>, under one pairing of their states.</summary>
    internal double[] Discrepancies(Observed first, Observed second)
    {
        var costs = Costs(first.Centroids, second.Centroids);
        int[] match = Pair(costs);
        double Largest(double[] own, double[] other) =>
            match.Select((state, k) => Math.Abs(own[k] - other[state])).Max();
        return
        [
            match.Select((state, k) => costs[k, state]).Average(),
            Largest(first.Coverage, second.Coverage),
            Largest(first.Frequency, second.Frequency),
            Largest(first.Lifespan, second.Lifespan),
            TensorPrimitives.Distance<double>(
                first.Transitions.Values,
                second.Transitions.SelectRows(match).SelectColumns(match).Values
            ),
        ];
    }

    private int[] Pair(Matrix costs) => Greedy ? Assignment.Greedy(costs) : Assignment.Cheapest(costs);

    // Equal centroids must cost exactly 0, so that identical scans are seen to be so.
    private Matrix Costs(Matrix first, Matrix second) =>
        Matrix.Create(first.Rows, second.Rows, (k, l) => TensorPrimitives.Distance<double>(first.Row(k), second.Row(l))
                is var distance
            && distance == 0
                ? 0
                : Cost switch
                {
                    MatchingCost.Cosine => 1 - Descriptive.Congruence(first.Row(k), second.Row(l)),
                    MatchingCost.Squared => distance * distance,
                    _ => distance,
                });
}

/// <summary>A scan's observables, worked out once for all the pairs that it is in.</summary>
internal sealed record Observed(
    Matrix Centroids,
    double[] Coverage,
    double[] Frequency,
    double[] Lifespan,
    Matrix Transitions
)
{
    public static Observed In(ScanStates scan) =>
        new(scan.Centroids, scan.Coverage(), scan.Frequency(), scan.Lifespan(), scan.Transitions());
}
