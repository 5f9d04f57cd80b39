using Cica.Methods.Ica;
using Cica.Numerics;

namespace Cica.Methods.Tensor;

/// <summary>The result of a <see cref="TensorAnalysis"/>.</summary>
/// <param name="Fits">One for each number of components, in rising order.</param>
public sealed record TensorResult(IReadOnlyList<TensorFit> Fits)
{
    /// <summary>The core consistency from which a model counts as supported.</summary>
    internal const double Consistent = 80;

    /// <summary>
    /// The largest fit with a core consistency of 80 or more and no degenerate pair, preferring those without a
    /// noise-like component; failing that, the smallest. It is a hint: collinear loadings give a low consistency at the
    /// true number too.
    /// </summary>
    public TensorFit Suggested =>
        Fits.Where(fit => !(fit.CoreConsistency < Consistent) && fit.Degenerate.Count == 0)
            .MaxBy(fit => (fit.NoiseLike.Length == 0, fit.Components))
        ?? Fits[0];
}

/// <summary>Two components, counted from 1, and the congruence that makes them doubtful.</summary>
/// <param name="First">The larger.</param>
/// <param name="Second">The smaller.</param>
/// <param name="Congruence">The measure.</param>
public sealed record ComponentPair(int First, int Second, double Congruence);

/// <summary>A group's components, those with the largest loadings first.</summary>
/// <param name="Maps">Variables x components, each of mean square 1.</param>
/// <param name="TimeCourses">Time x components, each of mean square 1. In group ICA, the mean of the subjects' own, so scaled.</param>
/// <param name="Loadings">Subjects x components. In group ICA, the root mean square of each subject's time course.</param>
/// <param name="Sse">The sum of squared errors. In group ICA, that of the group's maps with each subject's time courses.</param>
/// <param name="VarianceExplained">1 less the errors' share of the data's sum of squares.</param>
/// <param name="Converged">Whether the start that was kept met its tolerance.</param>
public sealed record TensorFit(
    Matrix Maps,
    Matrix TimeCourses,
    Matrix Loadings,
    double Sse,
    double VarianceExplained,
    bool Converged
)
{
    /// <summary>The number of components.</summary>
    public int Components => Maps.Columns;

    /// <summary>The objective, errors and penalty together, after each sweep of the start that was kept.</summary>
    public double[] Objectives { get; init; } = [];

    /// <summary>The final objective of each start.</summary>
    public double[] StartObjectives { get; init; } = [];

    /// <summary>The penalty's weight; 0 where there is none.</summary>
    public double Lambda { get; init; }

    /// <summary>The mean eigenvalue beyond the components, where it was needed.</summary>
    public double? NoiseVariance { get; init; }

    /// <summary>Near 100 where the data are trilinear with this many components (Bro and Kiers 2003); null for group ICA.</summary>
    public double? CoreConsistency { get; init; }

    /// <summary>Components whose maps were too near Gaussian to be penalised, counted from 1.</summary>
    public int[] NoiseLike { get; init; } = [];

    /// <summary>Pairs that largely cancel: the product of their congruences in the three modes is below -0.85.</summary>
    public IReadOnlyList<ComponentPair> Degenerate { get; init; } = [];

    /// <summary>Pairs whose loadings have a congruence beyond 0.99, so that least squares cannot tell their maps apart.</summary>
    public IReadOnlyList<ComponentPair> Collinear { get; init; } = [];

    /// <summary>How the time courses follow each of <see cref="TensorAnalysis.References"/>.</summary>
    public IReadOnlyList<ReferenceMatch> Matches { get; init; } = [];

    /// <summary>In group ICA, each subject's variables x components.</summary>
    public IReadOnlyList<Matrix>? SubjectMaps { get; init; }

    /// <summary>In group ICA, each subject's time x components.</summary>
    public IReadOnlyList<Matrix>? SubjectTimeCourses { get; init; }

    internal static async Task<TensorFit> FromAsync(
        TensorView tensor,
        TensorProblem problem,
        IReadOnlyList<TensorSolution> starts
    )
    {
        var best = starts.MinBy(start => start.Objectives[^1])!;
        var (factors, order) = best.Factors.InOutputForm();
        var projections = await tensor.ProjectAsync(factors.Maps);
        var maps = factors.Maps.Transpose();
        Matrix inMaps = Descriptive.Congruences(maps, maps),
            inTime = Descriptive.Congruences(factors.Courses, factors.Courses),
            inSubjects = Descriptive.Congruences(factors.Loadings, factors.Loadings);
        double sse = factors.Sse(problem.SumOfSquares, projections);
        return new TensorFit(
            maps,
            factors.Courses,
            factors.Loadings,
            sse,
            1 - (sse / problem.SumOfSquares),
            best.Converged
        )
        {
            Objectives = best.Objectives,
            StartObjectives = [.. starts.Select(start => start.Objectives[^1])],
            Lambda = problem.Lambda(maps.Rows),
            NoiseVariance = problem.Signal?.NoiseVariance,
            CoreConsistency = Consistency(factors, projections),
            NoiseLike = [.. best.NoiseLike.Select(k => Array.IndexOf(order, k) + 1).Order()],
            Degenerate =
            [
                .. Pairs(Dense.Hadamard(Dense.Hadamard(inMaps, inTime), inSubjects))
                    .Where(pair => pair.Congruence < -0.85),
            ],
            Collinear = [.. Pairs(inSubjects).Where(pair => Math.Abs(pair.Congruence) > 0.99)],
        };
    }

    private static IEnumerable<ComponentPair> Pairs(Matrix alike) =>
        from second in Enumerable.Range(0, alike.Rows)
        from first in Enumerable.Range(0, second)
        select new ComponentPair(first + 1, second + 1, alike[first, second]);

    /// <summary>How near the least-squares Tucker core of these factors is to the superdiagonal of ones.</summary>
    private static double Consistency(Factors factors, Matrix projections)
    {
        static Matrix Inverse(Matrix gram) => SymmetricEigen.Decompose(gram).PseudoInverse();
        static Matrix LeftInverse(Matrix columns) => Dense.Multiply(Inverse(Dense.Gram(columns.T)), columns.T);
        var (byMap, overTime, overSubjects) = (
            Dense.Multiply(Inverse(Dense.Gram(factors.Maps)), projections.T),
            LeftInverse(factors.Courses),
            LeftInverse(factors.Loadings)
        );
        double distance = 0;
        for (int p = 0; p < factors.Count; p++)
        {
            var folded = new Matrix(factors.Loadings.Rows, factors.Courses.Rows, byMap.Row(p).ToArray());
            var core = Dense.Multiply(Dense.Multiply(overSubjects, folded), overTime.T);
            core[p, p] -= 1;
            distance += core.SumOfSquares();
        }

        return 100 * (1 - (distance / factors.Count));
    }
}
