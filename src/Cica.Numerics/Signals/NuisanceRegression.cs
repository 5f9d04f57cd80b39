using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Numerics;

/// <summary>
/// The least-squares projection that removes a constant and some regressors from every variable of a scan. They are
/// removed together, so that none puts back what another took out.
/// </summary>
internal sealed class NuisanceRegression
{
    /// <summary>Variables are cleaned in blocks of this many, so that a scan is never held in doubles.</summary>
    private const int Block = 256;

    /// <summary>A regressor adds nothing if less than this share of its length lies outside the others.</summary>
    private const double Dependent = 1e-12;

    /// <summary>A variable that keeps less than this share of its sum of squares has only rounding error left.</summary>
    private const double Explained = 1e-20;

    /// <summary>Orthonormal rows that span the centred regressors.</summary>
    private readonly Matrix _basis;

    /// <summary>I - B'B, where one product with it costs less than two with the basis B.</summary>
    private readonly Matrix? _projector;

    /// <param name="times">The length of each regressor.</param>
    /// <param name="regressors">Any number, of any scale. They may depend on each other.</param>
    public NuisanceRegression(int times, IReadOnlyList<double[]> regressors)
    {
        double[][] span = Span(times, regressors);
        _basis = new Matrix(span.Length, times);
        for (int k = 0; k < span.Length; k++)
        {
            span[k].CopyTo(_basis.Row(k));
        }

        if (2 * _basis.Rows > times)
        {
            _projector = Matrix.Identity(times);
            Gemm.Add(-1.0, _basis.T, _basis.View, _projector.View);
        }
    }

    /// <summary>The time points less the rank of the design, the constant included.</summary>
    public int DegreesOfFreedom => _basis.Columns - _basis.Rows - 1;

    /// <summary>
    /// Orthonormal vectors that span the centred regressors.
    /// It is Gram-Schmidt, always on the regressor with the most left, and twice over. Censoring makes cosines nearly
    /// dependent, and a factor of their Gram matrix would lose the rank.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[][] Span(int times, IReadOnlyList<double[]> regressors)
    {
        List<double[]> basis = [];
        List<double[]> waiting = [];
        double[] constant = new double[times];
        Array.Fill(constant, 1 / Math.Sqrt(times));
        foreach (double[] regressor in regressors)
        {
            double[] copy = [.. regressor];
            if (TryNormalize(copy))
            {
                RemoveAlong(constant, copy);
                waiting.Add(copy);
            }
        }

        while (waiting.Count > 0 && basis.Count < times - 1)
        {
            int longest = IndexOfLongest(waiting);
            double[] next = waiting[longest];
            waiting.RemoveAt(longest);
            if (Level1.Dot(next, next) < Dependent * Dependent)
            {
                break;
            }

            RemoveAlong(constant, next);
            foreach (double[] earlier in basis)
            {
                RemoveAlong(earlier, next);
            }

            TryNormalize(next);
            basis.Add(next);
            foreach (double[] other in waiting)
            {
                RemoveAlong(next, other);
            }

            Compute.ThrowIfCancelled();
        }

        return [.. basis];
    }

    /// <summary>The residuals, in the precision of the samples. A constant variable stays exactly constant.</summary>
    /// <param name="samples">A row for each time point of the regressors.</param>
    /// <param name="keepMeans">Whether each variable gets its mean back.</param>
    /// <param name="standardize">Whether each variable's residuals are divided by their root mean square.</param>
    public Samples Apply(Samples samples, bool keepMeans, bool standardize)
    {
        var result = new SampleWriter(samples.Times, samples.Variables, samples.IsSingle);
        int widest = Math.Min(Block, samples.Variables);
        var values = new double[samples.Times * widest];
        var spare = new double[samples.Times * widest];
        for (int first = 0; first < samples.Variables; first += Block)
        {
            var block = new MatrixView<double>(values, samples.Times, Math.Min(Block, samples.Variables - first));
            double[] means = ReadCentered(samples, first, block);
            double[] before = standardize ? block.ColumnSumsOfSquares() : [];
            var residuals = Project(block, spare);
            if (standardize)
            {
                Standardize(residuals, before);
            }

            for (int time = 0; time < samples.Times; time++)
            {
                if (keepMeans)
                {
                    Level1.AddScaled(residuals.Row(time), 1, means);
                }

                result.Write(time, first, residuals.Row(time));
            }
        }

        return result.Finish();
    }

    /// <summary>Fills a block with variables less their means, and returns the means.</summary>
    private static double[] ReadCentered(Samples samples, int first, MatrixView<double> block)
    {
        // Differences from the first time point are exactly zero for a constant variable.
        var start = new double[block.Columns];
        var means = new double[block.Columns];
        samples.Read(0, first, start);
        for (int time = 0; time < block.Rows; time++)
        {
            samples.Read(time, first, block.Row(time));
            Level1.AddScaled(block.Row(time), -1, start);
            Level1.AddScaled(means, 1.0 / block.Rows, block.Row(time));
        }

        for (int time = 0; time < block.Rows; time++)
        {
            Level1.AddScaled(block.Row(time), -1, means);
        }

        Level1.AddScaled(means, 1, start);
        return means;
    }

    private static void Standardize(MatrixView<double> residuals, double[] squaresBefore)
    {
        double[] factors = residuals.ColumnSumsOfSquares();
        for (int j = 0; j < factors.Length; j++)
        {
            bool varies = factors[j] > Explained * squaresBefore[j];
            factors[j] = varies ? Math.Sqrt(residuals.Rows / factors[j]) : 0;
        }

        for (int time = 0; time < residuals.Rows; time++)
        {
            Multiply(residuals.Row(time), factors);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(Span<double> values, ReadOnlySpan<double> factors)
    {
        var valueVectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        var factorVectors = MemoryMarshal.Cast<double, Vector<double>>(factors);
        for (int i = 0; i < valueVectors.Length; i++)
        {
            valueVectors[i] *= factorVectors[i];
        }

        for (int i = valueVectors.Length * Vector<double>.Count; i < values.Length; i++)
        {
            values[i] *= factors[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int IndexOfLongest(List<double[]> vectors)
    {
        var squares = new double[vectors.Count];
        for (int k = 0; k < squares.Length; k++)
        {
            squares[k] = Level1.Dot(vectors[k], vectors[k]);
        }

        return Ranking.IndexOfGreatest(squares);
    }

    private static void RemoveAlong(double[] unit, double[] vector) =>
        Level1.AddScaled(vector, -Level1.Dot(unit, vector), unit);

    private static bool TryNormalize(double[] vector)
    {
        double length = Math.Sqrt(Level1.Dot(vector, vector));
        if (length == 0)
        {
            return false;
        }

        Level1.Scale(vector, 1 / length);
        return true;
    }

    /// <summary>The residuals of a centred block: the block itself, or a view of <paramref name="spare"/>.</summary>
    private MatrixView<double> Project(MatrixView<double> block, double[] spare)
    {
        if (_projector is not null)
        {
            var residuals = new MatrixView<double>(spare, block.Rows, block.Columns);
            Gemm.Multiply(_projector.View, block, residuals);
            return residuals;
        }

        if (_basis.Rows > 0)
        {
            var weights = new MatrixView<double>(spare, _basis.Rows, block.Columns);
            Gemm.Multiply(_basis.View, block, weights);
            Gemm.Add(-1.0, _basis.T, weights, block);
        }

        return block;
    }
}
