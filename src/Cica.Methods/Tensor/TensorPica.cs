using Cica.Numerics;

namespace Cica.Methods.Tensor;

/// <summary>
/// Tensor PICA (Beckmann and Smith 2005): FastICA of the principal maps, in turn with cutting each column of its mixing
/// matrix down to one time course and a loading for each subject.
/// </summary>
/// <param name="Signal">The principal components.</param>
/// <param name="Scores">Their maps, not centred.</param>
/// <param name="Times">Each subject's length.</param>
/// <param name="Start">FastICA's first weights.</param>
internal sealed record TensorPica(SignalSpace Signal, Matrix Scores, int Times, Matrix Start) : Step<TensorSolution>
{
    private const int MaxRounds = 50;

    /// <summary>Where FastICA itself circles, as it does on Gaussian maps, further rounds settle nothing.</summary>
    private const int MaxFailures = 3;

    internal override TensorSolution Run(StudyData study)
    {
        var white = Scores.Clone();
        white.CenterRows();
        double noise = Signal.NoiseVariance;
        double Strength(double eigenvalue) => Math.Sqrt(Math.Max(eigenvalue - noise, 1e-12 * eigenvalue));
        var (mixing, unmixing) = (Signal.Scaled(Strength), Signal.Scaled(value => 1 / Strength(value)));
        Matrix start = Start,
            before = new(Start.Rows, Start.Columns);
        for (int round = 1, failures = 0; ; round++)
        {
            var ica = FastIca.Symmetric(white, start, FastIcaSettings.Thorough);
            var factors = Fold(Dense.Multiply(ica.Weights, mixing.T));
            bool converged = FastIca.Change(before, ica.Weights) < FastIcaSettings.Thorough.Tolerance;
            if (converged || round == MaxRounds || (!ica.Converged && ++failures == MaxFailures))
            {
                return new TensorSolution(
                    factors with
                    {
                        Maps = Dense.Multiply(ica.Weights, Scores),
                    },
                    [],
                    converged,
                    []
                );
            }

            (start, before) = (Dense.Multiply(factors.Weights().T, unmixing), ica.Weights);
        }
    }

    /// <summary>The leading singular triple of each row, read as subjects by time.</summary>
    private Factors Fold(Matrix rows)
    {
        List<double[]> courses = [],
            loadings = [];
        for (int k = 0; k < rows.Rows; k++)
        {
            var folded = new Matrix(rows.Columns / Times, Times, rows.Row(k).ToArray());
            var direction = LeadingEigenSolver.Solve(Dense.Gram(folded), 1).Vectors;
            courses.Add(Dense.Multiply(direction.T, folded).Values);
            loadings.Add(direction.Values);
        }

        return new(new Matrix(0, 0), Matrix.FromColumns(courses), Matrix.FromColumns(loadings));
    }
}
