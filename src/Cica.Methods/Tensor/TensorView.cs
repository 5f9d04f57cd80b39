using Cica.Numerics;

namespace Cica.Methods.Tensor;

/// <summary>
/// The subjects stacked in time as one matrix Y, known through its products. Each slice of subjects gives its own, and
/// they are joined in the order of the slices, so the sums do not depend on where they are made.
/// </summary>
/// <param name="Runner">Where the products are made.</param>
/// <param name="Study">The subjects, all of one length.</param>
/// <param name="Center">Whether each variable is centred over time within each subject.</param>
/// <param name="Bases">If given, each subject is replaced by its coordinates along these directions of time.</param>
internal sealed record TensorView(
    IStepRunner Runner,
    StudyShape Study,
    bool Center,
    IReadOnlyList<Matrix>? Bases = null
)
{
    /// <summary>The rows of Y that each subject has.</summary>
    public int Times => Bases?[0].Columns ?? Study.Times[0];

    public int Rows => Times * Study.Subjects;

    public async Task<T> RunAsync<T>(Step<T> step) => (await Runner.RunAsync([step]))[0];

    /// <summary>Y A', for maps A with a row each.</summary>
    public async Task<Matrix> ProjectAsync(Matrix maps)
    {
        var parts = await EachSliceAsync(part => new ProjectSlice(part, maps));
        var result = new Matrix(Rows, maps.Rows);
        foreach (var (slice, part) in Study.Slices.Zip(parts))
        {
            part.View.CopyTo(RowsOf(result, slice));
        }

        return result;
    }

    /// <summary>W' Y, for weights W with a row for each of Y's.</summary>
    public async Task<Matrix> CombineAsync(Matrix weights) =>
        Dense.Sum(await EachSliceAsync(part => new CombineSlice(part, RowsOf(weights, part.Slice).ToMatrix())));

    /// <summary>For each subject, its own W' Y with every row centred over the variables.</summary>
    public async Task<Matrix[]> CombineEachAsync(IReadOnlyList<Matrix> weights) =>
        [
            .. (
                await EachSliceAsync(part => new CombineSubjects(
                    part,
                    [.. part.Slice.Subjects.Select(subject => weights[subject])]
                ))
            ).SelectMany(maps => maps),
        ];

    /// <param name="overVariables">Whether each row of Y is centred first.</param>
    public async Task<double> SumOfSquaresAsync(bool overVariables) =>
        (await EachSliceAsync(part => new SquareSlice(part, overVariables))).Sum();

    /// <summary>The leading eigenvectors of the sum of the subjects' time-by-time Gram matrices.</summary>
    public async Task<Matrix> LeadingTimesAsync(int count) =>
        await RunAsync(
            new LeadingDirections(Dense.Sum(await EachSliceAsync(part => new GramSlice(part))), Math.Min(count, Times))
        );

    /// <summary>The leading directions of time of each subject, centred both ways.</summary>
    public async Task<Matrix[]> OwnTimesAsync(int count) =>
        [.. (await EachSliceAsync(part => new ReduceSubjects(part, count))).SelectMany(bases => bases)];

    private MatrixView<double> RowsOf(Matrix stacked, Slice slice) =>
        stacked.View.RowRange(slice.First * Times, slice.Count * Times);

    private Task<T[]> EachSliceAsync<T>(Func<TensorPart, Step<T>> step) =>
        Runner.RunAsync([
            .. Study.Slices.Select(slice =>
                step(new TensorPart(slice, Center, Bases?.Skip(slice.First).Take(slice.Count).ToArray()))
            ),
        ]);

    private sealed record LeadingDirections(Matrix Gram, int Count) : Step<Matrix>
    {
        internal override Matrix Run(StudyData study) => SymmetricEigen.Decompose(Gram).Take(Count).Vectors;
    }
}
