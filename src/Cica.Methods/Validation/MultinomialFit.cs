using Cica.Numerics;

namespace Cica.Methods.Validation;

/// <summary>
/// Multinomial logistic regression by Newton's method, seen as weighted least squares with one observation for each
/// subject and category. In those terms, the sum of squares that a new regressor explains is Rao's score statistic.
/// </summary>
internal sealed class MultinomialFit
{
    private const int MostSteps = 60;
    private const int MostHalvings = 30;
    private const double Tolerance = 1e-11;

    /// <summary>Keeps the steps finite where a covariate rules a category out.</summary>
    private const double Ridge = 1e-12;

    private const double LeastProbability = 1e-200;

    private readonly int[] _codes;
    private readonly Matrix _probabilities;

    /// <param name="codes">Each subject's category, counted from 0. Every category occurs.</param>
    /// <param name="design">Orthonormal regressors, the constant among them.</param>
    public MultinomialFit(int[] codes, double[][] design)
    {
        _codes = codes;
        Categories = codes.Max() + 1;
        var logits = new Matrix(codes.Length, Categories);
        _probabilities = Softmax(logits);
        for (int step = 0; step < MostSteps && Categories > 1; step++)
        {
            double before = Deviance(_probabilities);
            logits = Descend(logits, NewtonStep(design), before);
            _probabilities = Softmax(logits);
            if (before - Deviance(_probabilities) < Tolerance * codes.Length)
            {
                break;
            }
        }
    }

    public int Categories { get; }

    /// <summary>(y - p) / sqrt(p), for each subject and then each category.</summary>
    public double[] PearsonResiduals() =>
        Matrix
            .Create(_codes.Length, Categories, (i, k) =>
                ((_codes[i] == k ? 1 : 0) - _probabilities[i, k]) / Math.Sqrt(_probabilities[i, k])
            )
            .Values;

    /// <summary>For each regressor x and each category j but the first: x sqrt(p_k) ([k = j] - p_j), ordered like the residuals.</summary>
    public IEnumerable<double[]> Weigh(IEnumerable<double[]> regressors) =>
        regressors.SelectMany(regressor => Enumerable.Range(1, Categories - 1).Select(j => Weigh(regressor, j)));

    private static Matrix Softmax(Matrix logits)
    {
        var probabilities = new Matrix(logits.Rows, logits.Columns);
        for (int i = 0; i < logits.Rows; i++)
        {
            double largest = logits[i, Ranking.IndexOfGreatest(logits.Row(i))];
            var row = probabilities.Row(i);
            for (int k = 0; k < row.Length; k++)
            {
                row[k] = Math.Max(LeastProbability, Math.Exp(logits[i, k] - largest));
            }

            Level1.Scale(row, 1 / Level1.Sum(row));
        }

        return probabilities;
    }

    private double[] Weigh(double[] regressor, int category)
    {
        var weighted = new double[_probabilities.Values.Length];
        for (int i = 0; i < regressor.Length; i++)
        {
            var own = _probabilities.Row(i);
            for (int k = 0; k < own.Length; k++)
            {
                double slope = (k == category ? 1 : 0) - own[category];
                weighted[(i * own.Length) + k] = regressor[i] * Math.Sqrt(own[k]) * slope;
            }
        }

        return weighted;
    }

    private double Deviance(Matrix probabilities) =>
        -2 * _codes.Select((code, i) => Math.Log(probabilities[i, code])).Sum();

    /// <summary>The change in every logit, subjects x categories.</summary>
    private Matrix NewtonStep(double[][] design)
    {
        var weighted = Matrix.FromRows([.. Weigh(design)]);
        var information = Dense.Multiply(weighted, weighted.T);
        for (int j = 0; j < information.Rows; j++)
        {
            information[j, j] += Ridge;
        }

        var score = Dense.Multiply(weighted, new Matrix(weighted.Columns, 1, PearsonResiduals()));
        var whitener = Cholesky.Of(information)!.Whitener();
        var change = Dense.Multiply(whitener.T, Dense.Multiply(whitener, score));
        var coefficients = Matrix.Create(design.Length, Categories, (c, k) =>
            k == 0 ? 0 : change[(c * (Categories - 1)) + k - 1, 0]
        );
        return Dense.Multiply(Matrix.FromColumns(design), coefficients);
    }

    /// <summary>Takes the step, or the first of its halves that lowers the deviance.</summary>
    private Matrix Descend(Matrix logits, Matrix step, double deviance)
    {
        for (int halving = 0; halving < MostHalvings; halving++)
        {
            var next = Dense.Sum([logits, step]);
            if (Deviance(Softmax(next)) <= deviance)
            {
                return next;
            }

            step.Scale(0.5);
        }

        return logits;
    }
}
