using Cica.Numerics;

namespace Cica.Methods.Tensor;

/// <summary>Group ICA with back-reconstruction (Calhoun, Adali, Pearlson and Pekar 2001).</summary>
internal static class GroupIca
{
    public static async Task<TensorFit> FitAsync(TensorView tensor, TensorProblem problem)
    {
        int count = problem.Components,
            variables = tensor.Study.Variables;
        var centered = tensor with { Center = true };
        var bases = await centered.OwnTimesAsync(Math.Min(2 * count, tensor.Times - 1));
        var reduced = centered with { Bases = bases };
        var signal = await SignalSpace.FindAsync(reduced, count);
        var white = await signal.ScoresAsync(reduced);
        white.CenterRows();
        var starts = await tensor.Runner.RunAsync([
            .. Enumerable
                .Range(0, problem.Options.Starts)
                .Select(start => new UnmixGroup(white, problem.Random(start).Normal(count, count))),
        ]);
        var unmixing = starts.MaxBy(start => start.Negentropy)!.Unmixing;

        // Sign and order are settled on the weights, so that the subjects' maps follow the group's.
        var weights = unmixing.Weights.Clone();
        var unsigned = Dense.Multiply(weights, white);
        weights.ScaleRows([.. Enumerable.Range(0, count).Select(k => Descriptive.SkewSign(unsigned.Row(k)))]);
        var mixing = Dense.Multiply(signal.Scaled(Math.Sqrt), weights.T);
        int[] order = Ranking.Descending(mixing.View.ColumnSumsOfSquares());
        mixing = mixing.SelectColumns(order);

        Matrix[] blocks =
            [.. bases.Select((_, subject) => mixing.View.RowRange(subject * reduced.Times, reduced.Times).ToMatrix())],
            courses = [.. bases.Zip(blocks, (basis, block) => Dense.Multiply(basis, block))],
            maps =
                await reduced.CombineEachAsync([
                    .. blocks.Select(block =>
                        Dense.Multiply(block, SymmetricEigen.Decompose(Dense.Gram(block.T)).PseudoInverse())
                    ),
                ]);
        var mean = Dense.Sum(courses);
        mean.ScaleColumns([.. mean.View.ColumnSumsOfSquares().Select(sum => sum > 0 ? Math.Sqrt(mean.Rows / sum) : 0)]);
        double total = await centered.SumOfSquaresAsync(overVariables: true),
            sse = Math.Max(0, total - (variables * signal.Pairs.Values.Sum()));
        return new TensorFit(
            Dense.Multiply(weights.SelectRows(order), white).Transpose(),
            mean,
            Matrix.FromRows([
                .. courses.Select(own =>
                    own.View.ColumnSumsOfSquares().Select(sum => Math.Sqrt(sum / own.Rows)).ToArray()
                ),
            ]),
            sse,
            1 - (sse / total),
            unmixing.Converged
        )
        {
            SubjectMaps = [.. maps.Select(own => own.Transpose())],
            SubjectTimeCourses = courses,
        };
    }

    private sealed record UnmixGroup(Matrix White, Matrix Start) : Step<Ica.Restart>
    {
        internal override Ica.Restart Run(StudyData study) =>
            Ica.Restart.Of(FastIca.Symmetric(White, Start, FastIcaSettings.Thorough), White, Contrast.LogCosh);
    }
}
