using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Cica.Numerics;

namespace Cica.Methods.States;

/// <summary>Rows in clusters.</summary>
/// <param name="Labels">Each row's cluster, counted from 0.</param>
/// <param name="Centroids">A row for each cluster, also for one without members.</param>
internal sealed record Clustered(int[] Labels, Matrix Centroids)
{
    /// <summary>With the mean of its rows as each cluster's centroid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Clustered ByMeans(Matrix rows, int[] labels, int clusters)
    {
        var sums = new Matrix(clusters, rows.Columns);
        for (int row = 0; row < labels.Length; row++)
        {
            Level1.AddScaled(sums.Row(labels[row]), 1, rows.Row(row));
        }

        sums.ScaleRows([.. Partitions.Sizes(labels, clusters).Select(size => 1.0 / Math.Max(1, size))]);
        return new(labels, sums);
    }

    /// <summary>The within-cluster sum of squares.</summary>
    public double Wcss(Matrix rows) =>
        Enumerable
            .Range(0, rows.Rows)
            .Sum(row => Math.Pow(TensorPrimitives.Distance<double>(rows.Row(row), Centroids.Row(Labels[row])), 2));

    /// <summary>The same clusters numbered by first appearance, with unused ones last.</summary>
    public Clustered Renumbered() =>
        new(Partitions.Canonical(Labels), Centroids.SelectRows([.. Labels.Union(Enumerable.Range(0, Centroids.Rows))]));
}
