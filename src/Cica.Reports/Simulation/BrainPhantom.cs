using Cica.Formats;
using Cica.Numerics;

namespace Cica.Reports;

/// <summary>A brain-shaped set of voxels of any size, on which simulated studies can be written as scans.</summary>
internal sealed class BrainPhantom
{
    /// <summary>The standard deviation of a network's blob, in millimetres.</summary>
    private const double BlobWidth = 11;

    /// <summary>How far a cluster's blob may lie from its seed along each axis, in millimetres.</summary>
    private const double Displacement = 7;

    /// <summary>Half the width, length and height of a brain, in millimetres.</summary>
    private static readonly double[] Radii = [70, 88, 62];

    /// <summary>The centres of networks, in the right hemisphere; each has a twin in the left.</summary>
    private static readonly double[][] Seeds =
    [
        [14, -66, -2],
        [40, -6, 34],
        [50, 2, -8],
        [22, 56, 12],
        [38, -44, 24],
        [10, 20, 36],
        [18, 12, -12],
        [26, -40, -28],
    ];

    private readonly double[][] _places;

    public BrainPhantom(int voxels)
    {
        double size = Math.Cbrt(4 * Math.PI / 3 * Radii[0] * Radii[1] * Radii[2] / voxels);
        int[] counts = [.. Radii.Select(radius => 2 * ((int)Math.Ceiling(radius / size) + 2))];
        var affine = Matrix.Identity(4);
        for (int axis = 0; axis < 3; axis++)
        {
            affine[axis, axis] = size;
            affine[axis, 3] = -size * (counts[axis] - 1) / 2;
        }

        var grid = new Grid(counts[0], counts[1], counts[2], affine);
        double[] Place(int index)
        {
            var (i, j, k) = grid.Position(index);
            return [affine[0, 3] + (size * i), affine[1, 3] + (size * j), affine[2, 3] + (size * k)];
        }

        int[] inside = [.. Enumerable.Range(0, grid.Count).OrderBy(index => Depth(Place(index))).Take(voxels).Order()];
        _places = [.. inside.Select(Place)];
        Space = new VolumeSpace(grid, inside);
    }

    public VolumeSpace Space { get; }

    /// <summary>A voxel's resting intensity: a bright cortex, darker white matter, and a cleft between the hemispheres.</summary>
    public double Baseline(int voxel)
    {
        double cortex = Math.Exp(-Math.Pow((Depth(_places[voxel]) - 0.85) / 0.22, 2));
        double cleft = Math.Exp(-Math.Pow(_places[voxel][0] / 4, 2));
        return (700 + (300 * cortex)) * (1 - (0.45 * cleft));
    }

    /// <summary>Networks of paired blobs. Each cluster has the same ones, a little displaced and of other lateralisation.</summary>
    public Matrix Networks(int count, RandomStream random)
    {
        var networks = new List<double[]>();
        foreach (double[] seed in Seeds[..count])
        {
            double[] right = [.. seed.Select(coordinate => coordinate + random.Uniform(-Displacement, Displacement))];
            double[] left = [-right[0], right[1], right[2]];
            double leftShare = random.Uniform(0.25, 0.75);
            networks.Add([
                .. _places.Select(place => (leftShare * Blob(place, left)) + ((1 - leftShare) * Blob(place, right))),
            ]);
        }

        return Matrix.FromColumns([.. networks]);
    }

    private static double Blob(double[] place, double[] centre)
    {
        double squaredDistance = place.Zip(centre, (a, b) => (a - b) * (a - b)).Sum();
        return 25 * Math.Exp(-squaredDistance / (2 * BlobWidth * BlobWidth));
    }

    /// <summary>0 in the middle and about 1 at the surface, which narrows towards the front.</summary>
    private static double Depth(double[] place) =>
        Math.Sqrt(
            Math.Pow(place[0] / (Radii[0] * (1 - (0.12 * place[1] / Radii[1]))), 2)
                + Math.Pow(place[1] / Radii[1], 2)
                + Math.Pow(place[2] / Radii[2], 2)
        );
}
