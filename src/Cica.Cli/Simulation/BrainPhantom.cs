using Cica.Formats;
using Cica.Numerics;

namespace Cica.Cli;

/// <summary>A brain-shaped set of voxels of any size, on which simulated studies can be written as scans.</summary>
internal sealed class BrainPhantom
{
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
        var affine = Matrix.Create(
            4,
            4,
            (i, j) =>
                i == j ? (i < 3 ? size : 1)
                : j == 3 ? -size * (counts[i] - 1) / 2
                : 0
        );
        var grid = new Grid(counts[0], counts[1], counts[2], affine);
        double[] Place(int index) =>
            [
                .. new[] { index % counts[0], index / counts[0] % counts[1], index / counts[0] / counts[1] }.Select(
                    (steps, axis) => affine[axis, 3] + (size * steps)
                ),
            ];

        int[] inside = [.. Enumerable.Range(0, grid.Count).OrderBy(index => Depth(Place(index))).Take(voxels).Order()];
        _places = [.. inside.Select(Place)];
        Space = new VolumeSpace(grid, inside);
    }

    public VolumeSpace Space { get; }

    /// <summary>A voxel's resting intensity: a bright cortex, darker white matter, and a cleft between the hemispheres.</summary>
    public double Baseline(int voxel) =>
        (700 + (300 * Math.Exp(-Math.Pow((Depth(_places[voxel]) - 0.85) / 0.22, 2))))
        * (1 - (0.45 * Math.Exp(-Math.Pow(_places[voxel][0] / 4, 2))));

    /// <summary>Networks of paired blobs. Each cluster has the same ones, a little displaced and of other lateralisation.</summary>
    public Matrix Networks(int count, RandomStream random)
    {
        const double Width = 11,
            Displacement = 7;
        return Matrix.FromColumns(
            [
                .. Seeds[..count]
                    .Select(seed =>
                    {
                        double[] centre =
                        [
                            .. seed.Select(coordinate => coordinate + random.Uniform(-Displacement, Displacement)),
                        ];
                        double left = random.Uniform(0.25, 0.75);
                        return _places
                            .Select(place =>
                                (left * Blob(place, [-centre[0], centre[1], centre[2]]))
                                + ((1 - left) * Blob(place, centre))
                            )
                            .ToArray();
                    }),
            ]
        );

        static double Blob(double[] place, double[] centre) =>
            25 * Math.Exp(-place.Zip(centre, (a, b) => (a - b) * (a - b)).Sum() / (2 * Width * Width));
    }

    /// <summary>0 in the middle and about 1 at the surface, which narrows towards the front.</summary>
    private static double Depth(double[] place) =>
        Math.Sqrt(
            Math.Pow(place[0] / (Radii[0] * (1 - (0.12 * place[1] / Radii[1]))), 2)
                + Math.Pow(place[1] / Radii[1], 2)
                + Math.Pow(place[2] / Radii[2], 2)
        );
}
