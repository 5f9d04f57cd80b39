using System.Runtime.CompilerServices;

namespace Cica.Formats;

/// <summary>Carries a volume onto another grid through the two affines. What lies outside the volume becomes 0.</summary>
internal static class Resampling
{
    /// <summary>Halfway cases go up, and rounding in an affine must not decide them.</summary>
    private const double Half = 0.5 + 1e-6;

    public static T[] Nearest<T>(T[] values, Grid from, Grid to)
        where T : struct =>
        Array.ConvertAll(NearestVoxels(from, to, Indices.All(to.Count)), voxel => voxel < 0 ? default : values[voxel]);

    public static float[] Trilinear(float[] values, Grid from, Grid to) =>
        Array.ConvertAll(Indices.All(to.Count), voxel => (float)Interpolate(values, from, to.Locate(voxel, from)));

    /// <summary>For some voxels of <paramref name="to"/>, the nearest voxel of <paramref name="from"/>, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] NearestVoxels(Grid from, Grid to, int[] voxels)
    {
        if (from.Matches(to))
        {
            return voxels;
        }

        var nearest = new int[voxels.Length];
        for (int n = 0; n < voxels.Length; n++)
        {
            var at = to.Locate(voxels[n], from);
            var (i, j, k) = ((int)Math.Floor(at.I + Half), (int)Math.Floor(at.J + Half), (int)Math.Floor(at.K + Half));
            nearest[n] = from.Contains(i, j, k) ? from.Index(i, j, k) : -1;
        }

        return nearest;
    }

    /// <summary>The trilinear value at a place among the voxels. Values that are not finite count as 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Interpolate(float[] values, Grid grid, (double I, double J, double K) at)
    {
        double sum = 0;
        for (int corner = 0; corner < 8; corner++)
        {
            int i = (int)Math.Floor(at.I) + (corner & 1);
            int j = (int)Math.Floor(at.J) + ((corner >> 1) & 1);
            int k = (int)Math.Floor(at.K) + (corner >> 2);
            if (grid.Contains(i, j, k) && values[grid.Index(i, j, k)] is var value && float.IsFinite(value))
            {
                sum += value * (1 - Math.Abs(at.I - i)) * (1 - Math.Abs(at.J - j)) * (1 - Math.Abs(at.K - k));
            }
        }

        return sum;
    }
}
