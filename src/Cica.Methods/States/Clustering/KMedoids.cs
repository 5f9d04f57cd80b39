using System.Numerics.Tensors;
using Cica.Numerics;

namespace Cica.Methods.States;

/// <summary>K-medoids by alternating between assignment and each cluster's most central member.</summary>
internal static class KMedoids
{
    public static Clustered From(Matrix rows, KMeans nearest, int[] seeds)
    {
        int[] medoids = [.. seeds];
        var members = new int[medoids.Length][];
        for (int round = 0; ; round++)
        {
            var centres = rows.SelectRows(medoids);
            int[] labels = nearest.Assign(centres),
                before = [.. medoids];
            for (int k = 0; k < medoids.Length && round < KMeans.MaxRounds; k++)
            {
                if (Partitions.Members(labels, k) is [_, ..] now && !now.AsSpan().SequenceEqual(members[k]))
                {
                    (members[k], medoids[k]) = (now, MostCentral(rows, now, medoids[k]));
                }
            }

            if (medoids.AsSpan().SequenceEqual(before))
            {
                return new(labels, centres);
            }
        }
    }

    /// <summary>The medoid stays unless another member is strictly better.</summary>
    private static int MostCentral(Matrix rows, int[] members, int medoid)
    {
        var (points, distances) = (new PointSet(rows.SelectRows(members)), new double[members.Length]);
        double Spread(int row)
        {
            TensorPrimitives.Sqrt(points.SquaredDistances(rows.Row(row)), distances);
            return TensorPrimitives.Sum<double>(distances);
        }

        return members.Prepend(medoid).MinBy(Spread);
    }
}
