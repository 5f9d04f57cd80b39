using Cica.Numerics;

namespace Cica.Methods.Tensor;

/// <summary>Where one start ended.</summary>
/// <param name="Factors">The model.</param>
/// <param name="Objectives">The objective after each sweep; for tensor PICA, its one sum of squared errors.</param>
/// <param name="Converged">Whether it met its tolerance.</param>
/// <param name="NoiseLike">The components that the guard left unpenalised, counted from 0.</param>
internal sealed record TensorSolution(Factors Factors, double[] Objectives, bool Converged, int[] NoiseLike);

/// <summary>All that the starts of one model share.</summary>
/// <param name="Options">The analysis.</param>
/// <param name="Components">K.</param>
/// <param name="SumOfSquares">Of the whole tensor.</param>
/// <param name="Signal">Its K principal components, where the method needs them.</param>
/// <param name="Compression">The directions of time to which the sweeps keep, if any.</param>
internal sealed record TensorProblem(
    TensorAnalysis Options,
    int Components,
    double SumOfSquares,
    SignalSpace? Signal,
    Matrix? Compression
)
{
    public double Lambda(int variables) =>
        Options.Method == TensorMethod.Penalized
            ? Options.Lambda ?? (Options.Penalty * variables * Signal!.NoiseVariance)
            : 0;

    public RandomStream Random(int start) => new(Options.Seed, "tensor", Components, start);

    public async Task<TensorSolution> SolveAsync(TensorView tensor, int start)
    {
        Factors factors;
        if (Options.Start == TensorStart.Random)
        {
            var random = Random(start);
            factors = new(
                new Matrix(0, 0),
                random.Normal(tensor.Times, Components),
                random.Normal(tensor.Study.Subjects, Components)
            );
        }
        else
        {
            var pica = await tensor.RunAsync(
                new TensorPica(
                    Signal!,
                    await Signal!.ScoresAsync(tensor),
                    tensor.Times,
                    Random(start).Normal(Components, Components)
                )
            );
            if (!Options.Sweeps)
            {
                return pica with
                {
                    Objectives = [pica.Factors.Sse(SumOfSquares, await tensor.ProjectAsync(pica.Factors.Maps))],
                };
            }

            factors = pica.Factors;
        }

        if (Compression is null)
        {
            return await SweepAsync(tensor, factors);
        }

        var fitted = await SweepAsync(
            tensor with
            {
                Bases = [.. Enumerable.Repeat(Compression, tensor.Study.Subjects)],
            },
            factors with
            {
                Courses = Dense.Multiply(Compression.T, factors.Courses),
            }
        );
        return fitted with
        {
            Factors = fitted.Factors with { Courses = Dense.Multiply(Compression, fitted.Factors.Courses) },
        };
    }

    private Task<TensorSolution> SweepAsync(TensorView tensor, Factors start) =>
        new Parafac(tensor, SumOfSquares, Lambda(tensor.Study.Variables)).FitAsync(
            start,
            Options.Tolerance,
            Options.MaxSweeps
        );
}
