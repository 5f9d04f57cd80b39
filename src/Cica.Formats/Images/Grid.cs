namespace Cica.Formats;

/// <summary>A lattice of voxels and its place in the world. Voxels are numbered from 0, x fastest, as files store them.</summary>
internal sealed class Grid
{
    /// <summary>NIfTI's code for coordinates that are aligned to some other image.</summary>
    public const int Aligned = 2;

    /// <summary>Grids are the same if no voxel is further than this share of a voxel from its twin.</summary>
    private const double Tolerance = 0.01;

    private readonly Matrix _inverse;

    /// <exception cref="ArgumentException">The grid is empty or too large, or the affine has no inverse.</exception>
    public Grid(int nx, int ny, int nz, Matrix affine)
    {
        if (nx < 1 || ny < 1 || nz < 1 || (double)nx * ny * nz > Limits.Values || !IsUsable(affine))
        {
            throw new ArgumentException($"A grid of {nx} x {ny} x {nz} voxels cannot be placed by this affine.");
        }

        (Nx, Ny, Nz, Affine, _inverse) = (nx, ny, nz, affine, Invert(affine));
    }

    public int Nx { get; }

    public int Ny { get; }

    public int Nz { get; }

    public int Count => Nx * Ny * Nz;

    /// <summary>The 4 x 4 matrix from voxel indices to millimetres.</summary>
    public Matrix Affine { get; }

    /// <summary>What the affine's coordinates are, as NIfTI says it: 1 scanner, 2 aligned, 3 Talairach, 4 MNI.</summary>
    public int SformCode { get; init; } = Aligned;

    public int QformCode { get; init; } = Aligned;

    /// <summary>False if the header did not say where left and right are, so that the affine is only a convention.</summary>
    public bool HasOrientation => QformCode > 0;

    /// <summary>The distances between neighbours along each axis, in millimetres.</summary>
    public double[] VoxelSizes => [Size(0), Size(1), Size(2)];

    /// <summary>Whether a matrix is a finite 4 x 4 affine with an inverse.</summary>
    public static bool IsUsable(Matrix affine) =>
        affine is { Rows: 4, Columns: 4 } && affine.Values.All(double.IsFinite) && double.IsNormal(Determinant(affine));

    /// <summary>The signed volume of a voxel: negative where the axes are left-handed.</summary>
    public static double Determinant(Matrix affine) =>
        (affine[0, 0] * Cofactor(affine, 0, 0))
        + (affine[0, 1] * Cofactor(affine, 0, 1))
        + (affine[0, 2] * Cofactor(affine, 0, 2));

    public static Grid Read(BinaryReader reader) =>
        new(reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), new Matrix(4, 4, reader.ReadArray<double>()))
        {
            SformCode = reader.ReadInt32(),
            QformCode = reader.ReadInt32(),
        };

    public void Write(BinaryWriter writer)
    {
        writer.Write(Nx);
        writer.Write(Ny);
        writer.Write(Nz);
        writer.WriteArray(Affine.Values);
        writer.Write(SformCode);
        writer.Write(QformCode);
    }

    public int Index(int i, int j, int k) => i + (Nx * (j + (Ny * k)));

    public (int I, int J, int K) Position(int index) => (index % Nx, index / Nx % Ny, index / Nx / Ny);

    public bool Contains(int i, int j, int k) => (uint)i < (uint)Nx && (uint)j < (uint)Ny && (uint)k < (uint)Nz;

    public (double X, double Y, double Z) ToMillimetres(double i, double j, double k) => Apply(Affine, i, j, k);

    public (double I, double J, double K) ToVoxel(double x, double y, double z) => Apply(_inverse, x, y, z);

    /// <summary>Where a voxel of this grid lies among the voxels of <paramref name="other"/>.</summary>
    public (double I, double J, double K) Locate(int index, Grid other)
    {
        var (i, j, k) = Position(index);
        var (x, y, z) = ToMillimetres(i, j, k);
        return other.ToVoxel(x, y, z);
    }

    /// <summary>Whether the grids are the same but for rounding.</summary>
    public bool Matches(Grid other) =>
        (Nx, Ny, Nz) == (other.Nx, other.Ny, other.Nz)
        && Landmarks()
            .All(index =>
            {
                var (i, j, k) = Position(index);
                return IsNear(Locate(index, other), i, j, k);
            });

    /// <summary>The greatest distance along an axis, in voxels, between a voxel here and the same voxel of another grid.</summary>
    public double VoxelsFrom(Grid other) =>
        Landmarks()
            .Max(index =>
            {
                var (i, j, k) = Position(index);
                var at = Locate(index, other);
                return Math.Max(Math.Abs(at.I - i), Math.Max(Math.Abs(at.J - j), Math.Abs(at.K - k)));
            });

    /// <summary>Whether the grids have the same voxels, perhaps stored along swapped or reversed axes.</summary>
    public bool HasVoxelsOf(Grid other) =>
        Count == other.Count
        && Landmarks()
            .All(index =>
            {
                var at = Locate(index, other);
                var (i, j, k) = ((int)Math.Round(at.I), (int)Math.Round(at.J), (int)Math.Round(at.K));
                return IsNear(at, i, j, k) && other.Contains(i, j, k);
            });

    public override string ToString() =>
        $"{Nx} x {Ny} x {Nz} voxels of {Phrase.Shape(VoxelSizes.Select(size => $"{size:0.###}"))} mm "
        + $"from ({Affine[0, 3]:0.##}, {Affine[1, 3]:0.##}, {Affine[2, 3]:0.##})";

    private static bool IsNear((double I, double J, double K) at, int i, int j, int k) =>
        Math.Abs(at.I - i) <= Tolerance && Math.Abs(at.J - j) <= Tolerance && Math.Abs(at.K - k) <= Tolerance;

    private static (double, double, double) Apply(Matrix affine, double x, double y, double z)
    {
        double[] a = affine.Values;
        return (
            (a[0] * x) + (a[1] * y) + (a[2] * z) + a[3],
            (a[4] * x) + (a[5] * y) + (a[6] * z) + a[7],
            (a[8] * x) + (a[9] * y) + (a[10] * z) + a[11]
        );
    }

    private static double Cofactor(Matrix a, int row, int column)
    {
        var (r1, r2, c1, c2) = ((row + 1) % 3, (row + 2) % 3, (column + 1) % 3, (column + 2) % 3);
        return (a[r1, c1] * a[r2, c2]) - (a[r1, c2] * a[r2, c1]);
    }

    private static Matrix Invert(Matrix affine)
    {
        var inverse = Matrix.Identity(4);
        for (int row = 0; row < 3; row++)
        {
            for (int column = 0; column < 3; column++)
            {
                inverse[row, column] = Cofactor(affine, column, row) / Determinant(affine);
                inverse[row, 3] -= inverse[row, column] * affine[column, 3];
            }
        }

        return inverse;
    }

    private double Size(int axis) => double.Hypot(double.Hypot(Affine[0, axis], Affine[1, axis]), Affine[2, axis]);

    // The corners bound the distance between two affine maps; the first voxel's neighbours fix the spacing.
    private IEnumerable<int> Landmarks() =>
        from i in (int[])[0, Math.Min(1, Nx - 1), Nx - 1]
        from j in (int[])[0, Math.Min(1, Ny - 1), Ny - 1]
        from k in (int[])[0, Math.Min(1, Nz - 1), Nz - 1]
        select Index(i, j, k);
}
