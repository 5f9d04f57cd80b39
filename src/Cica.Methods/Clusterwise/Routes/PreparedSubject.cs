using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>
/// One subject's matrix C: its variables centred over time, the whole scaled, then each time point centred over the
/// variables. C is never stored. Its panels are made from the file's samples, in double precision, as they are needed.
/// </summary>
internal sealed class PreparedSubject
{
    /// <summary>Variables in a panel: a whole number of the kernels' blocks, and small enough to stay in the cache.</summary>
    public const int PanelWidth = 2 * BlockSizes.Depth;

    private readonly Samples _samples;
    private readonly double[] _variableMeans;
    private readonly double[] _timeMeans;
    private readonly double _scale;

    public PreparedSubject(Samples samples, Preprocessing preprocessing, string id)
    {
        _samples = preprocessing.Temporal ? samples.Transpose() : samples;
        (_variableMeans, _timeMeans, _scale) = (new double[Variables], new double[Times], 1);
        double raw = Measure(preprocessing.Center);
        if (!(raw > 0 && double.IsFinite(raw)))
        {
            throw new InputException(
                raw == 0
                    ? $"{id}: this subject is constant, so it has no networks. Leave it out."
                    : $"{id}: this subject has values that are missing or too large to square. Mend or rescale it."
            );
        }

        SumOfSquares = preprocessing.Scale ?? raw;
        _scale = Math.Sqrt(SumOfSquares / raw);
    }

    private PreparedSubject(Matrix columns, double sumOfSquares) =>
        (_samples, _variableMeans, _timeMeans, _scale, SumOfSquares) = (
            new Samples(columns),
            new double[columns.Columns],
            new double[columns.Rows],
            1,
            sumOfSquares
        );

    public int Times => _samples.Times;

    public int Variables => _samples.Variables;

    /// <summary>|X|^2: after centring over time and scaling, before centring over the variables.</summary>
    public double SumOfSquares { get; }

    public int Panels => (Variables + PanelWidth - 1) / PanelWidth;

    /// <summary>The subject of <paramref name="study"/>, prepared once on this silo.</summary>
    public static PreparedSubject Of(StudyData study, Preprocessing preprocessing, int subject) =>
        study.Derived(
            new Key(preprocessing, subject),
            () => new PreparedSubject(study[subject], preprocessing, study.Shape.Ids[subject])
        );

    /// <summary>The first variable and the width of a panel.</summary>
    public (int First, int Count) Panel(int panel) =>
        (panel * PanelWidth, Math.Min(PanelWidth, Variables - (panel * PanelWidth)));

    /// <summary>Writes one panel of C', a row for each time point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read<T>(int panel, MatrixView<T> into)
        where T : unmanaged, INumberBase<T>
    {
        var (first, count) = Panel(panel);
        Span<double> row = stackalloc double[count];
        for (int time = 0; time < Times; time++)
        {
            _samples.Read(time, first, row);
            Normalize(row, _variableMeans.AsSpan(first, count), _timeMeans[time], _scale);
            Precision.Convert<double, T>(row, into.Row(time));
        }
    }

    /// <summary>Hands each panel of C' to <paramref name="use"/>, with its first variable.</summary>
    public void ForEachPanel<T>(Action<MatrixView<T>, int> use, int firstPanel = 0, int? panels = null)
        where T : unmanaged, INumberBase<T>
    {
        using var buffer = new PanelBuffer<T>(Times);
        for (int panel = firstPanel; panel < firstPanel + (panels ?? Panels); panel++)
        {
            var view = buffer.View.ColumnRange(0, Panel(panel).Count);
            Read(panel, view);
            use(view, Panel(panel).First);
        }
    }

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
        double[] level = Dense.Multiply(new Matrix(1, Times, _timeMeans), weights).Values;
        var result = Matrix.Create(Variables, weights.Columns, (_, k) => _scale * level[k]);
        AddCombination(weights, result);
        return result;
    }

    /// <summary>C' C.</summary>
    public Matrix Gram()
    {
        var gram = new Matrix(Times, Times);
        ForEachPanel<double>((panel, _) => Gemm.AddLowerGram(panel, gram.View));
        Gemm.MirrorLower(gram.View);
        return gram;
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
        for (int panel = 0; panel < Panels; panel++)
        {
            Read(panel, whole.ColumnRange(Panel(panel).First, Panel(panel).Count));
        }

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Normalize(Span<double> row, ReadOnlySpan<double> variableMeans, double timeMean, double scale)
    {
        var values = MemoryMarshal.Cast<double, Vector<double>>(row);
        var means = MemoryMarshal.Cast<double, Vector<double>>(variableMeans);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = (values[i] - means[i] - new Vector<double>(timeMean)) * scale;
        }

        for (int i = values.Length * Vector<double>.Count; i < row.Length; i++)
        {
            row[i] = (row[i] - variableMeans[i] - timeMean) * scale;
        }
    }

    /// <summary>Finds the means, and returns the sum of squares before scaling.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Measure(bool center)
    {
        double[] buffer = ArrayPool<double>.Shared.Rent(2 * Variables);
        Span<double> row = buffer.AsSpan(0, Variables),
            other = buffer.AsSpan(Variables, Variables);
        if (center)
        {
            // Summing differences from the first time point leaves a constant variable exactly zero.
            _samples.Read(0, 0, other);
            for (int time = 1; time < Times; time++)
            {
                _samples.Read(time, 0, row);
                Normalize(row, other, 0, 1);
                Level1.AddScaled(_variableMeans, 1.0 / Times, row);
            }

            Level1.AddScaled(_variableMeans, 1, other);
        }

        double sumOfSquares = 0;
        other.Fill(1.0 / Variables);
        for (int time = 0; time < Times; time++)
        {
            _samples.Read(time, 0, row);
            Normalize(row, _variableMeans, 0, 1);
            sumOfSquares += Level1.Dot(row, row);
            _timeMeans[time] = Level1.Dot(row, other);
        }

        ArrayPool<double>.Shared.Return(buffer);
        return sumOfSquares;
    }

    private sealed record Key(Preprocessing Preprocessing, int Subject);
}
