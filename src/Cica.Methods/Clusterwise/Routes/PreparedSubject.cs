using System.Buffers;
using System.Numerics;
using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>
/// One subject's matrix C, variables by time: its variables centred over time, the whole scaled, then each time point
/// centred over the variables. Its panels are those of C'.
/// </summary>
internal sealed class PreparedSubject : CenteredSamples
{
    public PreparedSubject(Samples samples, Preprocessing preprocessing, string id)
        : base(preprocessing.Temporal ? samples.Transpose() : samples, preprocessing.Center, overVariables: true)
    {
        if (!(RawSquares > 0 && double.IsFinite(RawSquares)))
        {
            throw new InputException(
                RawSquares == 0
                    ? $"{id}: this subject is constant, so it has no networks. Leave it out."
                    : $"{id}: this subject has values that are missing or too large to square. Mend or rescale it."
            );
        }

        SumOfSquares = preprocessing.Scale ?? RawSquares;
        Scale = Math.Sqrt(SumOfSquares / RawSquares);
    }

    private PreparedSubject(Matrix columns, double sumOfSquares)
        : base(new Samples(columns), overTime: false, overVariables: false) => SumOfSquares = sumOfSquares;

    /// <summary>|X|^2: after centring over time and scaling, before centring over the variables.</summary>
    public double SumOfSquares { get; }

    /// <summary>The subject of <paramref name="study"/>, prepared once on this silo.</summary>
    public static PreparedSubject Of(StudyData study, Preprocessing preprocessing, int subject) =>
        study.Derived(
            new Key(preprocessing, subject),
            () => new PreparedSubject(study[subject], preprocessing, study.Shape.Ids[subject])
        );

    /// <summary>C' B for each B (variables x K), in one pass over the samples.</summary>
    public MatrixView<T>[] Project<T>(IReadOnlyList<MatrixView<T>> bases)
        where T : unmanaged, INumberBase<T>
    {
        var scores = new MatrixView<T>[bases.Count];
        for (int k = 0; k < scores.Length; k++)
        {
            scores[k] = new(new T[Times * bases[k].Columns], Times, bases[k].Columns);
        }

        ForEachPanel<T>(
            (panel, first) =>
            {
                for (int k = 0; k < scores.Length; k++)
                {
                    Gemm.Add(T.One, panel, bases[k].RowRange(first, panel.Columns), scores[k]);
                }
            }
        );
        return scores;
    }

    /// <summary>target (variables x K) += C weights (time x K).</summary>
    public void AddCombination(MatrixView<double> weights, Matrix target) =>
        ForEachPanel<double>(
            (panel, first) => Gemm.Add(1.0, panel.T, weights, target.View.RowRange(first, panel.Columns))
        );

    /// <summary>X weights, where X is C before its time points were centred.</summary>
    public Matrix Combine(Matrix weights)
    {
        double[] level = Dense.Multiply(new Matrix(1, Times, TimeMeans), weights).Values;
        var result = Matrix.Create(Variables, weights.Columns, (_, k) => Scale * level[k]);
        AddCombination(weights, result);
        return result;
    }

    /// <summary>C C'.</summary>
    public Matrix Covariance()
    {
        var covariance = new Matrix(Variables, Variables);
        WriteLowerCovariance(covariance);
        Gemm.MirrorLower(covariance.View);
        return covariance;
    }

    /// <summary>Writes C C' on and below the diagonal.</summary>
    public void WriteLowerCovariance(MatrixView<double> into)
    {
        double[] buffer = ArrayPool<double>.Shared.Rent(Times * Variables);
        var whole = new MatrixView<double>(buffer, Times, Variables);
        Read(whole);
        into.Clear();
        Gemm.AddLowerGram(whole.T, into);
        ArrayPool<double>.Shared.Return(buffer);
    }

    /// <summary>
    /// The subject's own leading pairs, on the smaller side of C: the vectors are over time points, unless there are
    /// fewer variables.
    /// </summary>
    public Eigenpairs OwnPairs(int count, double tolerance) =>
        LeadingEigenSolver.Solve(
            Times <= Variables ? Gram() : Covariance(),
            Math.Min(count, Math.Min(Times, Variables)),
            tolerance
        );

    /// <summary>The maps of <see cref="OwnPairs"/>: orthonormal, and zero beyond the subject's rank.</summary>
    public Matrix OwnMaps(Eigenpairs pairs)
    {
        var maps = Times <= Variables ? new Matrix(Variables, pairs.Values.Length) : pairs.Vectors.Clone();
        if (Times <= Variables)
        {
            AddCombination(pairs.Vectors, maps);
        }

        int rank = pairs.Rank();
        maps.ScaleColumns(
            [
                .. pairs.Values.Select(
                    (value, k) =>
                        k >= rank ? 0
                        : Times <= Variables ? 1 / Math.Sqrt(value)
                        : 1
                ),
            ]
        );
        return maps;
    }

    /// <summary>The subject's <paramref name="rank"/> leading components in place of its time points.</summary>
    public PreparedSubject Reduce(int rank)
    {
        var pairs = OwnPairs(rank, 1e-8);
        var maps = OwnMaps(pairs);
        maps.ScaleColumns([.. pairs.Values.Select(value => Math.Sqrt(Math.Max(value, 0)))]);
        return new PreparedSubject(maps.Transpose(), SumOfSquares);
    }

    private sealed record Key(Preprocessing Preprocessing, int Subject);
}
