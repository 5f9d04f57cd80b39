using Cica.Numerics;

namespace Cica.Methods.Ica;

/// <summary>The two simulations of Bordier, Dojat and Lafaye de Micheaux (2011).</summary>
public enum IcaDesign
{
    /// <summary>Four tubes, each with its own train of events, over 100 volumes.</summary>
    Events,

    /// <summary>Four overlapping tubes that carry one sinusoid at shifted phases, over 240 volumes.</summary>
    Wave,
}

/// <summary>A scan of 128 x 128 x 3 voxels with sources in concentric tubes, a ring of shared noise, and no baseline.</summary>
/// <param name="Design">Which sources.</param>
/// <param name="Seed">Decides the events and the noise.</param>
public sealed record IcaSimulation(IcaDesign Design, long Seed = 1)
{
    internal const int Side = 128;
    internal const int Slices = 3;

    private const int Voxels = Side * Side * Slices;
    private const double Noise = 0.1;
    private const double MaskRadius = 60;

    private int Times => Design == IcaDesign.Events ? 100 : 240;

    /// <summary>The radii of the four tubes, and then of the ring.</summary>
    private (double From, double To)[] Rings =>
        Design == IcaDesign.Events
            ? [(0, 12), (12, 24), (24, 36), (36, 48), (48, MaskRadius)]
            : [(0, 14), (10, 26), (22, 38), (34, 50), (46, MaskRadius)];

    /// <summary>The voxels inside the outer ring, counted from 0 with x fastest.</summary>
    public static int[] Mask() => [.. Enumerable.Range(0, Voxels).Where(voxel => Radius(voxel) < MaskRadius)];

    /// <summary>Voxels x 5: ones in each tube, and then in the ring.</summary>
    public Matrix Maps()
    {
        var rings = Rings;
        return Matrix.Create(Voxels, rings.Length, (voxel, k) =>
            Radius(voxel) >= rings[k].From && Radius(voxel) < rings[k].To ? 1 : 0
        );
    }

    /// <summary>Time x 5: the source of each tube, and then the ring's noise.</summary>
    public Matrix TimeCourses()
    {
        var random = new RandomStream(Seed, "ica sources");
        double[] Series(Func<int, double> at) => [.. Enumerable.Range(0, Times).Select(at)];
        double[] Train(int events) => [.. random.Permutation(Times).Select(place => place < events ? 1.0 : 0)];
        return Matrix.FromColumns(
            Design == IcaDesign.Events
                ? [Train(9), Train(17), Train(11), Train(7), Series(_ => 0.05 * random.Normal())]
                :
                [
                    .. Enumerable.Range(0, 4).Select(k => Series(t => double.SinPi((t / 8.0) + (k / 4.0)))),
                    Series(_ => 0.2 * random.Normal()),
                ]
        );
    }

    /// <summary>Voxels x time.</summary>
    public Matrix Data()
    {
        var data = Dense.Multiply(Maps(), TimeCourses().T);
        new RandomStream(Seed, "ica noise").AddNormal(data.Values, Noise);
        return data;
    }

    private static double Radius(int voxel) =>
        double.Hypot((voxel % Side) - ((Side - 1) / 2.0), (voxel / Side % Side) - ((Side - 1) / 2.0));
}
