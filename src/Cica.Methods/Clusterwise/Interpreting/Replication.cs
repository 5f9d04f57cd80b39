using Cica.Methods.Validation;
using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>How two partitions of the same subjects agree.</summary>
public sealed record PartitionAgreement
{
    /// <summary>1 for the same partition, and about 0 for unrelated ones.</summary>
    public required double AdjustedRandIndex { get; init; }

    /// <summary>The permutation p-value of their cross-table.</summary>
    public required double P { get; init; }

    /// <summary>The cross-table: the first's clusters x the second's.</summary>
    public required Matrix Counts { get; init; }
}

/// <summary>A cluster of one fit with its counterpart in another. Clusters and components are counted from 1.</summary>
public sealed record ClusterReplica
{
    /// <summary>The cluster of the first fit.</summary>
    public required int First { get; init; }

    /// <summary>Its counterpart in the second.</summary>
    public required int Second { get; init; }

    /// <summary>Each of the first's components with its partner in the second, one to one.</summary>
    public required Matching Matching { get; init; }

    /// <summary>The share of each of the first's components that lies in the second's subspace.</summary>
    public required double[] Shares { get; init; }
}

/// <summary>How far a second fit repeats a first: in its partition of the subjects that both have, and in its components.</summary>
public sealed record Replication
{
    /// <summary>The number of subjects in both.</summary>
    public required int Subjects { get; init; }

    /// <summary>The number of variables in both.</summary>
    public required int Variables { get; init; }

    /// <summary>Null unless each fit puts the shared subjects in two or more clusters.</summary>
    public PartitionAgreement? Partitions { get; init; }

    /// <summary>
    /// The first's clusters x the second's: the mean share of the one's components in the other's subspace. Null if too
    /// few variables are shared.
    /// </summary>
    public Matrix? Likeness { get; init; }

    /// <summary>Whether clusters were paired by their members. With fewer than half in common, they are paired by likeness.</summary>
    public bool PairedBySubjects { get; init; }

    /// <summary>The pairs of clusters; none without <see cref="Likeness"/>.</summary>
    public IReadOnlyList<ClusterReplica> Clusters { get; init; } = [];

    /// <param name="first">One fit.</param>
    /// <param name="second">The other.</param>
    /// <param name="subjects">For each of the second's subjects, its place in the first, or -1.</param>
    /// <param name="variables">The same for its variables.</param>
    /// <param name="design">The shuffles for the p-value.</param>
    internal static Replication Of(
        ClusterwiseFit first,
        ClusterwiseFit second,
        int[] subjects,
        int[] variables,
        TestDesign design
    )
    {
        var (firstSubjects, secondSubjects) = Shared(subjects);
        var (firstVariables, secondVariables) = Shared(variables);
        var agreement = Agree(
            Array.ConvertAll(firstSubjects, subject => first.Partition[subject]),
            Array.ConvertAll(secondSubjects, subject => second.Partition[subject]),
            new Matrix(first.Size.Clusters, second.Size.Clusters),
            design
        );
        var replication = new Replication
        {
            Subjects = firstSubjects.Length,
            Variables = firstVariables.Length,
            Partitions = agreement,
        };
        if (firstVariables.Length <= Math.Max(first.Size.Components, second.Size.Components))
        {
            return replication;
        }

        Matrix[] maps = [.. first.Networks.Select(own => own.Maps.SelectRows(firstVariables))];
        Matrix[] otherMaps = [.. second.Networks.Select(own => own.Maps.SelectRows(secondVariables))];
        Matrix[] bases = Array.ConvertAll(otherMaps, own => Orthonormal.Basis(own));
        double[] Shares(int a, int b) => Descriptive.Congruences(bases[b], maps[a]).View.ColumnSumsOfSquares();

        var likeness = Matrix.Create(maps.Length, bases.Length, (a, b) => Shares(a, b).Average());
        bool bySubjects =
            agreement is not null
            && 2 * firstSubjects.Length >= Math.Min(first.Partition.Length, second.Partition.Length);
        int[] mates = Assignment.MostAlike(bySubjects ? agreement!.Counts : likeness);
        return replication with
        {
            Likeness = likeness,
            PairedBySubjects = bySubjects,
            Clusters =
            [
                .. Enumerable
                    .Range(0, mates.Length)
                    .Where(a => mates[a] >= 0)
                    .Select(a => new ClusterReplica
                    {
                        First = a + 1,
                        Second = mates[a] + 1,
                        Matching = Matching.Of(maps[a], otherMaps[mates[a]], oneToOne: true),
                        Shares = Shares(a, mates[a]),
                    }),
            ],
        };
    }

    private static (int[] InFirst, int[] InSecond) Shared(int[] placesInFirst)
    {
        int[] inSecond = [.. Enumerable.Range(0, placesInFirst.Length).Where(item => placesInFirst[item] >= 0)];
        return (Array.ConvertAll(inSecond, item => placesInFirst[item]), inSecond);
    }

    private static PartitionAgreement? Agree(int[] first, int[] second, Matrix counts, TestDesign design)
    {
        var other = new Finding("second", second, null).AsTrait();
        if (
            Associations.Test(new Finding("first", first, null), other, design)
            is not { Categories: { DegreesOfFreedom: > 0 } table } test
        )
        {
            return null;
        }

        foreach (var (a, b) in first.Zip(second))
        {
            counts[a - 1, b - 1]++;
        }

        return new PartitionAgreement
        {
            AdjustedRandIndex = table.AdjustedRandIndex,
            P = test.P,
            Counts = counts,
        };
    }
}
