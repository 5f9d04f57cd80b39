using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>The factor L of a positive definite matrix A = L L'.</summary>
internal sealed class Cholesky
{
    private readonly Matrix _lower;

    private Cholesky(Matrix lower) => _lower = lower;

    public double LogDeterminant => 2 * Enumerable.Range(0, _lower.Rows).Sum(i => Math.Log(_lower[i, i]));

    /// <summary>Reads only the lower triangle.</summary>
    /// <param name="symmetric">A.</param>
    /// <param name="leastPivot">What each variable's variance must exceed, given those before it.</param>
    /// <returns>Null if A is not positive definite by that margin.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Cholesky? Of(Matrix symmetric, double leastPivot = 0)
    {
        var lower = new Matrix(symmetric.Rows, symmetric.Rows);
        for (int i = 0; i < lower.Rows; i++)
        {
            var row = lower.Row(i);
            for (int j = 0; j < i; j++)
            {
                var earlier = lower.Row(j);
                row[j] = (symmetric[i, j] - Level1.Dot(row[..j], earlier)) / earlier[j];
            }

            double pivot = symmetric[i, i] - Level1.Dot(row[..i], row);
            if (!(pivot > leastPivot))
            {
                return null;
            }

            row[i] = Math.Sqrt(pivot);
        }

        return new Cholesky(lower);
    }

    /// <summary>The inverse of L, which whitens data of covariance A.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix Whitener()
    {
        var inverse = new Matrix(_lower.Rows, _lower.Rows);
        for (int i = 0; i < inverse.Rows; i++)
        {
            var row = inverse.Row(i);
            row[i] = 1 / _lower[i, i];
            for (int j = 0; j < i; j++)
            {
                Level1.AddScaled(row[..(j + 1)], -_lower[i, j] * row[i], inverse.Row(j));
            }
        }

        return inverse;
    }
}
