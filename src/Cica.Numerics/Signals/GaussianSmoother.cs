using System.Numerics;
using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>
/// Smooths volumes inside a mask: conv(x mask) / conv(mask). Volumes are stored with the first axis fastest. A smoother
/// has buffers of its own, so it serves one thread at a time.
/// </summary>
/// <remarks>
/// The mask's bounding box is copied into a flat array, with zeros after each row and each slice and around the whole.
/// A step along any axis is then a fixed distance in that array, and no loop has an edge to mind.
/// </remarks>
internal sealed class GaussianSmoother
{
    private readonly double[][] _kernels = new double[3][];
    private readonly int[] _strides = new int[3];
    private readonly int _margin;
    private readonly int[] _voxels;
    private readonly int[] _places;
    private readonly double[] _inside;
    private readonly double[] _input;
    private readonly double[] _output;
    private readonly double[] _spare;
    private readonly double[] _maskWeights;

    /// <param name="shape">Voxels along each axis.</param>
    /// <param name="sigmas">The kernel's standard deviation along each, in voxels; 0 leaves an axis alone.</param>
    /// <param name="radius">Where the kernel is cut, in voxels; by default at four standard deviations.</param>
    /// <param name="voxels">The index in the volume of each voxel of the mask.</param>
    public GaussianSmoother(int[] shape, double[] sigmas, int? radius, int[] voxels)
    {
        _voxels = voxels;
        _places = new int[voxels.Length];
        int gridStride = 1;
        int boxStride = 1;
        for (int axis = 0; axis < 3; axis++)
        {
            int[] along = Coordinates(voxels, gridStride, shape[axis]);
            int lowest = along.Min();
            int extent = along.Max() - lowest + 1;
            int reach = (int)Math.Min(radius ?? Math.Ceiling(4 * sigmas[axis]), extent - 1);
            _kernels[axis] = Kernel(sigmas[axis], reach);
            _strides[axis] = boxStride;
            _margin = Math.Max(_margin, reach * boxStride);
            for (int i = 0; i < voxels.Length; i++)
            {
                _places[i] += (along[i] - lowest) * boxStride;
            }

            gridStride *= shape[axis];
            boxStride = checked(boxStride * (axis < 2 ? extent + reach : extent));
        }

        int length = checked(boxStride + (2 * _margin) + Vector<double>.Count);
        _inside = new double[voxels.Length];
        _input = new double[length];
        _output = new double[length];
        _spare = new double[length];
        _maskWeights = new double[voxels.Length];
        Array.Fill(_maskWeights, 1);
        Convolve(_maskWeights);
    }

    /// <summary>A smoother for the voxels that a mask marks, or for all if it is null.</summary>
    public GaussianSmoother(int[] shape, double[] sigmas, int? radius, bool[]? mask)
        : this(
            shape,
            sigmas,
            radius,
            Enumerable.Range(0, shape[0] * shape[1] * shape[2]).Where(voxel => mask?[voxel] ?? true).ToArray()
        )
    { }

    public static double SigmaOf(double fullWidthAtHalfMaximum) => fullWidthAtHalfMaximum / Math.Sqrt(8 * Math.Log(2));

    /// <summary>A smoothed copy of a whole volume, with 0 outside the mask.</summary>
    public double[] Apply(double[] volume)
    {
        var smoothed = new double[volume.Length];
        foreach (int voxel in _voxels)
        {
            smoothed[voxel] = volume[voxel];
        }

        ApplyAt(smoothed, _voxels);
        return smoothed;
    }

    /// <summary>Smooths in place the mask's voxels, which lie at these positions among the values, and leaves the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ApplyAt(double[] values, int[] positions)
    {
        for (int i = 0; i < positions.Length; i++)
        {
            _inside[i] = values[positions[i]];
        }

        ApplyInside(_inside);
        for (int i = 0; i < positions.Length; i++)
        {
            values[positions[i]] = _inside[i];
        }
    }

    /// <summary>
    /// Smooths the values at the mask's voxels, in place. A value that is not finite stays as it is, and counts for
    /// nothing in its neighbours.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyInside(Span<double> values)
    {
        if (!double.IsFinite(Level1.Sum(values)))
        {
            ApplyAroundGaps(values);
            return;
        }

        Convolve(values);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] /= _maskWeights[i];
        }
    }

    private static int[] Coordinates(int[] voxels, int stride, int length) =>
        Array.ConvertAll(voxels, voxel => voxel / stride % length);

    /// <summary>The weights at distances 0 to <paramref name="radius"/>.</summary>
    private static double[] Kernel(double sigma, int radius) =>
        sigma > 0 ? [.. Enumerable.Range(0, radius + 1).Select(d => Math.Exp(-Math.Pow(d / sigma, 2) / 2))] : [1];

    private void ApplyAroundGaps(Span<double> values)
    {
        var sums = new double[values.Length];
        var weights = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsFinite(values[i]))
            {
                sums[i] = values[i];
                weights[i] = 1;
            }
        }

        Convolve(sums);
        Convolve(weights);
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsFinite(values[i]))
            {
                values[i] = sums[i] / weights[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convolve(Span<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            _input[_margin + _places[i]] = values[i];
        }

        ConvolveAlong(0, _input, _output);
        ConvolveAlong(1, _output, _spare);
        ConvolveAlong(2, _spare, _output);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = _output[_margin + _places[i]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ConvolveAlong(int axis, double[] source, double[] target)
    {
        double[] kernel = _kernels[axis];
        int stride = _strides[axis];
        int end = source.Length - _margin - Vector<double>.Count;
        for (int at = _margin; at < end; at += Vector<double>.Count)
        {
            var sum = new Vector<double>(source, at);
            for (int d = 1; d < kernel.Length; d++)
            {
                var pair =
                    new Vector<double>(source, at - (d * stride)) + new Vector<double>(source, at + (d * stride));
                sum += kernel[d] * pair;
            }

            sum.CopyTo(target, at);
        }
    }
}
