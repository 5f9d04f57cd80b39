using Cica.Numerics;

namespace Cica.Methods.Tensor;

/// <summary>
/// PARAFAC by alternating least squares, with the maps drawn away from Gaussian if lambda is above 0. A sweep reads the
/// data twice, and forms neither a Khatri-Rao product with the maps nor a residual.
/// </summary>
internal sealed class Parafac(TensorView tensor, double sumOfSquares, double lambda)
{
    /// <summary>Below this share of the data, the sum of squared errors is rounding.</summary>
    private const double Exact = 1e-13;

    /// <param name="factors">The start. Without maps, it begins by fitting them.</param>
    /// <param name="tolerance">The relative change of the objective at which to stop.</param>
    /// <param name="maxSweeps">The limit on sweeps.</param>
    public async Task<TensorSolution> FitAsync(Factors factors, double tolerance, int maxSweeps)
    {
        if (factors.Maps.Rows == 0)
        {
            factors = factors with { Maps = (await UpdateMapsAsync(factors, 0, null)).Maps };
        }

        var objectives = new List<double>();
        int[]? noiseLike = null;
        while (true)
        {
            factors = await UpdateCoursesAndLoadingsAsync(factors);
            var update = await UpdateMapsAsync(factors, lambda, noiseLike);
            (factors, noiseLike) = (factors with { Maps = update.Maps }, update.NoiseLike);
            double objective = Math.Max(0, sumOfSquares - update.Explained) + update.Penalty;
            bool converged =
                objectives is [.., var last]
                && Math.Abs(last - objective)
                    <= Math.Max(tolerance * objective, objective < Exact * sumOfSquares ? objective + last : 0);
            objectives.Add(objective);
            if (converged || objectives.Count == maxSweeps)
            {
                return new TensorSolution(factors, [.. objectives], converged, noiseLike);
            }
        }
    }

    /// <summary>Step A.</summary>
    public async Task<MapUpdate> UpdateMapsAsync(Factors factors, double weight, int[]? noiseLike) =>
        await tensor.RunAsync(
            new UpdateMaps(
                await tensor.CombineAsync(factors.Weights()),
                factors.WeightGram(),
                weight > 0 ? factors.Maps : null,
                weight,
                noiseLike
            )
        );

    /// <summary>Steps B and C, from one product.</summary>
    public async Task<Factors> UpdateCoursesAndLoadingsAsync(Factors factors)
    {
        var (projections, mapGram) = (await tensor.ProjectAsync(factors.Maps), Dense.Gram(factors.Maps));
        Matrix Solve(Matrix sums, Matrix other) =>
            Dense.Multiply(
                sums,
                SymmetricEigen.Decompose(Dense.Hadamard(mapGram, Dense.Gram(other.T))).PseudoInverse()
            );

        var (overSubjects, overTime) = (
            new Matrix(tensor.Times, factors.Count),
            new Matrix(tensor.Study.Subjects, factors.Count)
        );
        for (int row = 0; row < projections.Rows; row++)
        {
            AddProducts(
                overSubjects.Row(row % tensor.Times),
                projections.Row(row),
                factors.Loadings.Row(row / tensor.Times)
            );
        }

        var courses = Solve(overSubjects, factors.Loadings);
        for (int row = 0; row < projections.Rows; row++)
        {
            AddProducts(overTime.Row(row / tensor.Times), projections.Row(row), courses.Row(row % tensor.Times));
        }

        return new Factors(factors.Maps, courses, Solve(overTime, courses)).WithScaleInMaps();
    }

    private static void AddProducts(Span<double> sums, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        for (int k = 0; k < sums.Length; k++)
        {
            sums[k] += x[k] * y[k];
        }
    }
}
