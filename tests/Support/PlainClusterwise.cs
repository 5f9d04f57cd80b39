using MathNet.Numerics.LinearAlgebra;

namespace Cica.Tests;

/// <summary>The loss of Clusterwise ICA straight from its definition, with MathNet's SVD and none of cica's routes.</summary>
internal sealed class PlainClusterwise
{
    private readonly Matrix<double>[] _centered;
    private readonly double[] _sumsOfSquares;

    /// <param name="subjects">Variables x time.</param>
    /// <param name="center">Whether to centre each variable over time.</param>
    /// <param name="scale">The sum of squares of each subject, or null to leave it.</param>
    public PlainClusterwise(IEnumerable<Matrix> subjects, bool center = true, double? scale = 1000)
    {
        var raw = subjects.Select(x =>
            CreateMatrix.Dense(x.Rows, x.Columns, (i, j) => x[i, j] - (center ? x.Row(i).ToArray().Average() : 0))
        );
        Matrix<double>[] scaled =
        [
            .. raw.Select(x => scale is null ? x : x * (Math.Sqrt(scale.Value) / x.FrobeniusNorm())),
        ];
        _sumsOfSquares = [.. scaled.Select(x => Math.Pow(x.FrobeniusNorm(), 2))];
        _centered =
        [
            .. scaled.Select(x =>
                CreateMatrix.DenseOfColumnVectors(x.EnumerateColumns().Select(column => column - column.Average()))
            ),
        ];
    }

    /// <summary>L_ir of every subject under the cluster of <paramref name="members"/>.</summary>
    public double[] Losses(IEnumerable<int> members, int components)
    {
        var covariance = members
            .Select(member => _centered[member].TransposeAndMultiply(_centered[member]))
            .Aggregate((a, b) => a + b);
        var basis = covariance.Svd().U.SubMatrix(0, covariance.RowCount, 0, components);
        return
        [
            .. _centered.Select(
                (x, i) => _sumsOfSquares[i] - Math.Pow(basis.TransposeThisAndMultiply(x).FrobeniusNorm(), 2)
            ),
        ];
    }

    public double Loss(int[] partition, int components) =>
        Enumerable
            .Range(0, partition.Length)
            .GroupBy(subject => partition[subject])
            .Sum(members => Losses(members, components).Where((_, subject) => partition[subject] == members.Key).Sum());
}
