namespace Cica.Numerics;

/// <summary>Eigenvalues from largest to smallest, and the orthonormal vector of each as a column.</summary>
internal sealed record Eigenpairs(double[] Values, Matrix Vectors)
{
    public Eigenpairs Take(int count) => new(Values[..count], Vectors.FirstColumns(count));

    /// <summary>How many eigenvalues stand clear of the rounding error in the largest.</summary>
    public int Rank(double tolerance = 1e-12) => Values.Count(value => value > tolerance * Values[0]);

    /// <summary>U diag(f(value)) U': a square root, an inverse, or any other function of the matrix.</summary>
    public Matrix Apply(Func<double, double> function)
    {
        var scaled = Vectors.Clone();
        scaled.ScaleColumns([.. Values.Select(function)]);
        return Dense.Multiply(scaled, Vectors.T);
    }

    /// <summary>The Moore-Penrose inverse of a positive semi-definite matrix.</summary>
    public Matrix PseudoInverse() => Apply(value => value > 1e-14 * Values.Length * Values[0] ? 1 / value : 0);
}
