using Cica.Formats;

namespace Cica.Methods.Ica;

/// <summary>The strongest voxel of a cluster, in millimetres.</summary>
internal sealed record Peak(int Voxels, double Score, double X, double Y, double Z);

/// <summary>A component's z where it passes the threshold, and 0 elsewhere.</summary>
/// <param name="Height">The threshold on |z|.</param>
/// <param name="Scores">A value for each variable of the study.</param>
/// <param name="Peaks">One for each cluster, the strongest first; none unless the variables are voxels.</param>
internal sealed record ThresholdedMap(double Height, double[] Scores, IReadOnlyList<Peak> Peaks)
{
    public int Kept => Scores.Count(score => score != 0);

    public static ThresholdedMap Of(ScanComponents scan, int component, MapThreshold threshold, VariableSpace space)
    {
        var volume = space as VolumeSpace;
        double[] inside = scan.Scores(component);
        double[] scores = new double[space.Count];
        double height = threshold.Height(inside, volume is null ? 1 : Math.Abs(Grid.Determinant(volume.Grid.Affine)));
        foreach (var (variable, score) in scan.Mask.Variables.Zip(inside))
        {
            scores[variable] = threshold.Passes(score, height) ? score : 0;
        }

        return new(height, scores, volume is null ? [] : KeepClusters(scores, volume, threshold.MinCluster));
    }

    /// <summary>Zeroes the clusters that are too small, and gives the peaks of the rest.</summary>
    private static Peak[] KeepClusters(double[] scores, VolumeSpace space, int fewest)
    {
        var peaks = new List<Peak>();
        foreach (int sign in (int[])[1, -1])
        {
            int[] passing = Indices.Where(scores.Length, variable => sign * scores[variable] > 0);
            foreach (var cluster in VoxelClusters.Of(space.Grid, Indices.Pick(space.Voxels, passing)))
            {
                int[] variables = Indices.Pick(passing, [.. cluster]);
                if (variables.Length < fewest)
                {
                    Array.ForEach(variables, variable => scores[variable] = 0);
                    continue;
                }

                int top = variables.MaxBy(variable => Math.Abs(scores[variable]));
                var (i, j, k) = space.Grid.Position(space.Voxels[top]);
                var (x, y, z) = space.Grid.ToMillimetres(i, j, k);
                peaks.Add(new Peak(variables.Length, scores[top], x, y, z));
            }
        }

        return [.. peaks.OrderByDescending(peak => Math.Abs(peak.Score))];
    }
}
