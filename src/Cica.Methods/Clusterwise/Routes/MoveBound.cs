using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>U'EU and U'EEU, for a subject's covariance E = CC' and a cluster's directions U.</summary>
internal sealed record SubjectMoments(Matrix First, Matrix Second);

/// <summary>An upper bound on what one subject's coming or going can do for a cluster, at a tiny part of a solve's cost.</summary>
/// <remarks>
/// The cluster's covariance S is at most U diag(values) U' + floor (I - UU'), where the floor is the last value at hand,
/// and a sum of leading eigenvalues can only grow with the matrix (Ky Fan). With E added or taken away, and E's own
/// part outside U bounded in the same way, the problem shrinks to U and the directions in which EU leaves it.
/// </remarks>
internal sealed class MoveBound
{
    private const double RoughTolerance = 1e-2;

    private readonly double _largest;
    private readonly double _squaredNorm;

    /// <param name="ownProducts">C'C or CC' of the subject.</param>
    public MoveBound(Matrix ownProducts)
    {
        _squaredNorm = ownProducts.SumOfSquares();
        _largest = LeadingEigenSolver.Solve(ownProducts, 1, RoughTolerance).Values[0] * (1 + RoughTolerance);
    }

    /// <summary>At least the change in the sum of the cluster's first <paramref name="components"/> eigenvalues.</summary>
    public double Change(Subspace cluster, int components, SubjectMoments moments, bool leaving)
    {
        int width = cluster.Values.Length;
        using var temporaries = Temporaries.Open();
        MatrixView<double> leak = temporaries.Copy(moments.Second),
            coupling = temporaries.Matrix(width, width),
            bound = temporaries.Matrix(2 * width, 2 * width);
        var strengths = temporaries.Vector(width);
        Gemm.Add(-1.0, moments.First.View, moments.First.View, leak);
        SymmetricEigen.Decompose(leak, strengths, coupling);
        double outside = _squaredNorm - (2 * moments.Second.Trace()) + moments.First.SumOfSquares();

        // The extra pairs are rough and fall short of their eigenvalues, so the floor is set by the middle one of them.
        double floor = cluster.Values[Math.Min(width - 1, (cluster.Components + width) / 2)];
        double rest = floor + (leaving ? 0 : Math.Min(_largest, Math.Sqrt(Math.Max(outside, 0))));
        for (int i = 0; i < width; i++)
        {
            for (int j = 0; j < width; j++)
            {
                bound[i, j] = leaving ? -moments.First[i, j] : moments.First[i, j];
                bound[i, width + j] = coupling[i, j] * Math.Sqrt(Math.Max(strengths[j], 0));
            }

            bound[i, i] += Math.Max(cluster.Values[i], floor);
            bound[width + i, width + i] = rest;
        }

        // Every direction outside the small problem has the eigenvalue "rest", as often as is needed.
        return SymmetricEigen.Values(bound).Take(components).Sum(value => Math.Max(value, rest))
            - cluster.Captured(components);
    }
}
