namespace Cica.Formats;

/// <summary>Rotations as NIfTI's qform stores them: the parts b, c and d of a unit quaternion whose a is not negative.</summary>
internal static class QuaternionForm
{
    public static Matrix FromQuaternion(double b, double c, double d)
    {
        // In a half turn a is 0, and the root would make an angle of what is only the rounding of b, c and d (nifti1_io).
        const double Rounding = 1e-7;
        double rest = 1 - ((b * b) + (c * c) + (d * d));
        double a = rest < Rounding ? 0 : Math.Sqrt(rest);
        double s = 2 / ((a * a) + (b * b) + (c * c) + (d * d));
        return new Matrix(
            3,
            3,
            [
                1 - (s * ((c * c) + (d * d))),
                s * ((b * c) - (a * d)),
                s * ((b * d) + (a * c)),
                s * ((b * c) + (a * d)),
                1 - (s * ((b * b) + (d * d))),
                s * ((c * d) - (a * b)),
                s * ((b * d) - (a * c)),
                s * ((c * d) + (a * b)),
                1 - (s * ((b * b) + (c * c))),
            ]
        );
    }

    /// <summary>The parts b, c and d, or null if the matrix is no rotation, as when a grid is sheared.</summary>
    public static double[]? ToQuaternion(Matrix r)
    {
        // Four times the quaternion's outer product with itself. Its largest row gives the quaternion most accurately.
        var outer = new Matrix(
            4,
            4,
            [
                1 + r[0, 0] + r[1, 1] + r[2, 2],
                r[2, 1] - r[1, 2],
                r[0, 2] - r[2, 0],
                r[1, 0] - r[0, 1],
                r[2, 1] - r[1, 2],
                1 + r[0, 0] - r[1, 1] - r[2, 2],
                r[0, 1] + r[1, 0],
                r[0, 2] + r[2, 0],
                r[0, 2] - r[2, 0],
                r[0, 1] + r[1, 0],
                1 - r[0, 0] + r[1, 1] - r[2, 2],
                r[1, 2] + r[2, 1],
                r[1, 0] - r[0, 1],
                r[0, 2] + r[2, 0],
                r[1, 2] + r[2, 1],
                1 - r[0, 0] - r[1, 1] + r[2, 2],
            ]
        );
        double[] q = outer.Column(Enumerable.Range(0, 4).MaxBy(i => outer[i, i]));
        double length = (q[0] < 0 ? -1 : 1) * Math.Sqrt(q.Sum(part => part * part));
        double[] parts = [q[1] / length, q[2] / length, q[3] / length];
        double[] rebuilt = FromQuaternion(parts[0], parts[1], parts[2]).Values;
        return Enumerable.Range(0, 9).All(i => Math.Abs(rebuilt[i] - r.Values[i]) < 1e-4) ? parts : null;
    }
}
