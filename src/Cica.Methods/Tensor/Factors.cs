using Cica.Numerics;

namespace Cica.Methods.Tensor;

/// <summary>A trilinear model: subject n at time t is the sum over k of Loadings[n, k] Courses[t, k] Maps[k].</summary>
/// <param name="Maps">K x V, a map in each row.</param>
/// <param name="Courses">T x K.</param>
/// <param name="Loadings">N x K.</param>
internal sealed record Factors(Matrix Maps, Matrix Courses, Matrix Loadings)
{
    public int Count => Courses.Columns;

    /// <summary>The weights of the stacked subjects: each one's time courses times its loadings. They have no axis of variables.</summary>
    public Matrix Weights()
    {
        var weights = new Matrix(Loadings.Rows * Courses.Rows, Count);
        for (int subject = 0; subject < Loadings.Rows; subject++)
        {
            var own = Courses.Clone();
            own.ScaleColumns(Loadings.Row(subject));
            own.Values.CopyTo(weights.Values, subject * own.Values.Length);
        }

        return weights;
    }

    /// <summary>The Gram matrix of <see cref="Weights"/>, from the factors' own.</summary>
    public Matrix WeightGram() => Dense.Hadamard(Dense.Gram(Courses.T), Dense.Gram(Loadings.T));

    /// <summary>|Y - model|², from the products Y Maps'.</summary>
    public double Sse(double sumOfSquares, Matrix projections) =>
        Math.Max(
            0,
            sumOfSquares
                - (2 * Level1.Dot(projections.Values, Weights().Values))
                + Level1.Dot(Dense.Gram(Maps).Values, WeightGram().Values)
        );

    /// <summary>The same model with time courses and loadings of length 1.</summary>
    public Factors WithScaleInMaps()
    {
        double[] courses = Lengths(Courses),
            loadings = Lengths(Loadings);
        return Rescaled(k => courses[k] * loadings[k], k => 1 / courses[k], k => 1 / loadings[k]);
    }

    /// <summary>
    /// The same model as results give it: maps and time courses of mean square 1, maps and loadings on their positive
    /// side, the largest loadings first. The order tells where each component was.
    /// </summary>
    public (Factors Factors, int[] Order) InOutputForm()
    {
        double[] maps =

            [
                .. Lengths(Maps.Transpose())
                    .Select(
                        (length, k) =>
                            Side(Maps.Row(k).ToArray().Sum(value => value * value * value))
                            * length
                            / Math.Sqrt(Maps.Columns)
                    ),
            ],
            courses =

            [
                .. Lengths(Courses)
                    .Select(
                        (length, k) => Side(Loadings.Column(k).Sum()) * Side(maps[k]) * length / Math.Sqrt(Courses.Rows)
                    ),
            ];
        var scaled = Rescaled(k => 1 / maps[k], k => 1 / courses[k], k => maps[k] * courses[k]);
        int[] order = Ranking.Descending(scaled.Loadings.View.ColumnSumsOfSquares());
        return (
            new(
                scaled.Maps.SelectRows(order),
                scaled.Courses.SelectColumns(order),
                scaled.Loadings.SelectColumns(order)
            ),
            order
        );
    }

    private static double Side(double value) => value < 0 ? -1 : 1;

    /// <summary>A column that has vanished is left as it is.</summary>
    private static double[] Lengths(Matrix columns) =>
        [.. columns.View.ColumnSumsOfSquares().Select(sum => sum > 0 ? Math.Sqrt(sum) : 1)];

    private Factors Rescaled(Func<int, double> map, Func<int, double> course, Func<int, double> loading)
    {
        var result = new Factors(Maps.Clone(), Courses.Clone(), Loadings.Clone());
        result.Maps.ScaleRows([.. Enumerable.Range(0, Count).Select(map)]);
        result.Courses.ScaleColumns([.. Enumerable.Range(0, Count).Select(course)]);
        result.Loadings.ScaleColumns([.. Enumerable.Range(0, Count).Select(loading)]);
        return result;
    }
}
