using Cica.Numerics;

namespace Cica.Methods.Tensor;

/// <summary>One slice of a <see cref="TensorView"/>.</summary>
internal sealed record TensorPart(Slice Slice, bool Center, Matrix[]? Bases)
{
    /// <summary>The subjects as they are stored, or reduced once on each silo. A job has one set of bases of each size.</summary>
    public Samples[] Subjects(StudyData study) =>
        [
            .. Slice.Subjects.Select(
                (subject, index) =>
                    Bases?[index] is { } basis
                        ? study.Derived((typeof(TensorPart), subject, basis.Columns), () =>
                            new Samples(SkinnyProducts.Combine([study[subject]], Centered(basis, basis.Rows)))
                        )
                        : study[subject]
            ),
        ];

    /// <summary>Centres the small factor of a product over each subject's time, which comes to the same as centring the samples.</summary>
    public Matrix CenteredUnlessReduced(Matrix stacked) =>
        Bases is null ? Centered(stacked, stacked.Rows / Slice.Count) : stacked;

    public T[] EachCentered<T>(StudyData study, bool overVariables, Func<CenteredSamples, T> use)
    {
        var subjects = Subjects(study);
        return Compute.Map(subjects.Length, index =>
            use(new CenteredSamples(subjects[index], Center && Bases is null, overVariables))
        );
    }

    private Matrix Centered(Matrix stacked, int times)
    {
        if (!Center)
        {
            return stacked;
        }

        var result = new Matrix(stacked.Rows, stacked.Columns);
        for (int first = 0; first < stacked.Rows; first += times)
        {
            var own = stacked.View.RowRange(first, times).ToMatrix();
            own.CenterColumns();
            own.View.CopyTo(result.View.RowRange(first, times));
        }

        return result;
    }
}

/// <summary>A step on the silo that holds a slice of the tensor.</summary>
internal abstract record SliceStep<T>(TensorPart Part) : Step<T>
{
    internal sealed override int? NearSubject => Part.Slice.First;
}

internal sealed record ProjectSlice(TensorPart Part, Matrix Maps) : SliceStep<Matrix>(Part)
{
    internal override Matrix Run(StudyData study) =>
        Part.CenteredUnlessReduced(SkinnyProducts.Project(Part.Subjects(study), Maps));
}

internal sealed record CombineSlice(TensorPart Part, Matrix Weights) : SliceStep<Matrix>(Part)
{
    internal override Matrix Run(StudyData study) =>
        SkinnyProducts.Combine(Part.Subjects(study), Part.CenteredUnlessReduced(Weights));
}

internal sealed record CombineSubjects(TensorPart Part, Matrix[] Weights) : SliceStep<Matrix[]>(Part)
{
    internal override Matrix[] Run(StudyData study) =>
        [
            .. Part.EachCentered(study, overVariables: true, subject => subject)
                .Zip(Weights, (subject, weights) => subject.CombineTimes(weights)),
        ];
}

internal sealed record SquareSlice(TensorPart Part, bool OverVariables) : SliceStep<double>(Part)
{
    internal override double Run(StudyData study) =>
        Part.EachCentered(study, OverVariables, subject => subject.Squares).Sum();
}

internal sealed record GramSlice(TensorPart Part) : SliceStep<Matrix>(Part)
{
    internal override Matrix Run(StudyData study) =>
        Dense.Sum(Part.EachCentered(study, overVariables: false, subject => subject.Gram()));
}

internal sealed record ReduceSubjects(TensorPart Part, int Count) : SliceStep<Matrix[]>(Part)
{
    internal override Matrix[] Run(StudyData study) =>
        Part.EachCentered(study, overVariables: true, subject =>
            SymmetricEigen.Decompose(subject.Gram()).Take(Count).Vectors
        );
}
