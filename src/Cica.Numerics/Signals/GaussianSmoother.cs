namespace Cica.Numerics;

/// <summary>
/// Smooths volumes inside a mask: conv(x mask) / conv(mask) there, and 0 outside. Volumes are stored with the first
/// axis fastest.
/// </summary>
internal sealed class GaussianSmoother
{
    private readonly int[] _shape;
    private readonly double[][] _kernels;
    private readonly bool[]? _mask;
    private readonly double[] _maskWeights;

    /// <param name="shape">Voxels along each axis.</param>
    /// <param name="sigmas">The kernel's standard deviation along each, in voxels; 0 leaves an axis alone.</param>
    /// <param name="radius">Where the kernel is cut, in voxels; by default at four standard deviations.</param>
    /// <param name="mask">The voxels inside, or null for all.</param>
    public GaussianSmoother(int[] shape, double[] sigmas, int? radius, bool[]? mask)
    {
        (_shape, _mask) = (shape, mask);
        _kernels =
        [
            .. sigmas.Select(
                (sigma, axis) => Kernel(sigma, (int)Math.Min(radius ?? Math.Ceiling(4 * sigma), shape[axis] - 1))
            ),
        ];
        _maskWeights = Convolve(
            [.. Enumerable.Range(0, shape[0] * shape[1] * shape[2]).Select(voxel => IsInside(voxel) ? 1.0 : 0)]
        );
    }

    public static double SigmaOf(double fullWidthAtHalfMaximum) => fullWidthAtHalfMaximum / Math.Sqrt(8 * Math.Log(2));

    /// <summary>A value that is not finite stays as it is, and counts for nothing in its neighbours.</summary>
    public double[] Apply(double[] volume)
    {
        double[] Masked(Func<double, double> of)
        {
            var result = new double[volume.Length];
            for (int voxel = 0; voxel < result.Length; voxel++)
            {
                result[voxel] = IsInside(voxel) && double.IsFinite(volume[voxel]) ? of(volume[voxel]) : 0;
            }

            return result;
        }

        double[] sums = Convolve(Masked(value => value)),
            weights = Array.TrueForAll(volume, double.IsFinite) ? _maskWeights : Convolve(Masked(_ => 1));
        for (int voxel = 0; voxel < sums.Length; voxel++)
        {
            sums[voxel] =
                !IsInside(voxel) ? 0
                : double.IsFinite(volume[voxel]) ? sums[voxel] / weights[voxel]
                : volume[voxel];
        }

        return sums;
    }

    /// <summary>The weights at distances 0 to <paramref name="radius"/>.</summary>
    private static double[] Kernel(double sigma, int radius) =>
        sigma > 0 ? [.. Enumerable.Range(0, radius + 1).Select(d => Math.Exp(-Math.Pow(d / sigma, 2) / 2))] : [1];

    private bool IsInside(int voxel) => _mask?[voxel] ?? true;

    // Along any axis, a shift by d voxels is a shift by d strides within each run of that axis.
    private double[] Convolve(double[] values)
    {
        for (int axis = 0, stride = 1; axis < 3; stride *= _shape[axis++])
        {
            double[] result = [.. values];
            int run = stride * _shape[axis];
            for (int start = 0; start < values.Length; start += run)
            {
                for (int d = 1; d < _kernels[axis].Length; d++)
                {
                    int shift = d * stride;
                    Level1.AddScaled(
                        result.AsSpan(start, run - shift),
                        _kernels[axis][d],
                        values.AsSpan(start + shift)
                    );
                    Level1.AddScaled(
                        result.AsSpan(start + shift, run - shift),
                        _kernels[axis][d],
                        values.AsSpan(start)
                    );
                }
            }

            values = result;
        }

        return values;
    }
}
