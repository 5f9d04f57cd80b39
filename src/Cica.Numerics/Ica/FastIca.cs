using System.Buffers;

namespace Cica.Numerics;

/// <summary>An unmixing of whitened signals.</summary>
/// <param name="Weights">K x K and orthogonal; row k gives source k.</param>
/// <param name="Steps">Fixed-point steps taken; in deflation, by the slowest row.</param>
/// <param name="Change">The largest 1 - |w_old . w_new| in the last step.</param>
/// <param name="Converged">Whether that change is within the tolerance.</param>
internal sealed record Unmixing(Matrix Weights, int Steps, double Change, bool Converged);

/// <summary>When a FastICA iteration stops, and how it steps.</summary>
/// <param name="Tolerance">The <see cref="Unmixing.Change"/> that counts as converged.</param>
/// <param name="MaxSteps">The limit on steps.</param>
/// <param name="StepSize">1 is the plain fixed-point step; less damps an oscillation and keeps the same fixed points.</param>
/// <param name="Contrast">The measure of non-Gaussianity.</param>
internal sealed record FastIcaSettings(
    double Tolerance,
    int MaxSteps,
    double StepSize = 1,
    Contrast Contrast = Contrast.LogCosh
)
{
    /// <summary>The symmetric form, run to convergence.</summary>
    public static FastIcaSettings Thorough { get; } = new(1e-8, 1000);
}

/// <summary>FastICA (Hyvärinen 1999).</summary>
internal static class FastIca
{
    /// <summary>Samples taken at a time, so that their sources stay in the cache between the two products.</summary>
    private const int Chunk = 2048;

    /// <summary>Estimates all rows at once, decorrelating them symmetrically after each step.</summary>
    /// <param name="white">K x n: a signal in each row, with white white' / n = I.</param>
    /// <param name="start">K x K; it need not be orthogonal.</param>
    /// <param name="settings">When to stop.</param>
    public static Unmixing Symmetric(Matrix white, Matrix start, FastIcaSettings settings) =>
        Iterate(white, start, settings, Decorrelate);

    /// <summary>Estimates one row after another, each orthogonal to those before it.</summary>
    /// <inheritdoc cref="Symmetric" path="/param"/>
    public static Unmixing Deflation(Matrix white, Matrix start, FastIcaSettings settings)
    {
        var rows = new List<Unmixing>();
        for (int k = 0; k < start.Rows; k++)
        {
            rows.Add(Iterate(white, start.SelectRows([k]), settings, Deflate));
        }

        return new Unmixing(
            Matrix.FromRows([.. rows.Select(row => row.Weights.Values)]),
            rows.Max(row => row.Steps),
            rows.Max(row => row.Change),
            rows.TrueForAll(row => row.Converged)
        );

        Matrix Deflate(Matrix row)
        {
            var rest = row.Clone();
            foreach (var found in rows)
            {
                Level1.AddScaled(rest.Values, -Level1.Dot(row.Values, found.Weights.Values), found.Weights.Values);
            }

            rest.Scale(1 / Math.Sqrt(rest.SumOfSquares()));
            return rest;
        }
    }

    /// <summary>The largest 1 - |a . b| over the pairs of rows.</summary>
    public static double Change(Matrix before, Matrix after) =>
        Enumerable.Range(0, after.Rows).Max(k => Math.Abs(1 - Math.Abs(Level1.Dot(after.Row(k), before.Row(k)))));

    /// <summary>The sum over the rows of <paramref name="sources"/> of their squared <see cref="Contrasts.Excess"/>.</summary>
    public static double Negentropy(Matrix sources, Contrast contrast) =>
        Enumerable.Range(0, sources.Rows).Sum(k => Math.Pow(contrast.Excess(sources.Row(k)), 2));

    private static Unmixing Iterate(
        Matrix white,
        Matrix start,
        FastIcaSettings settings,
        Func<Matrix, Matrix> orthonormalize
    )
    {
        var weights = orthonormalize(start);
        for (int step = 1; ; step++)
        {
            var next = orthonormalize(Step(white, weights, settings.Contrast));
            double change = Change(weights, next);
            if (change <= settings.Tolerance || step >= settings.MaxSteps)
            {
                return new Unmixing(next, step, change, change <= settings.Tolerance);
            }

            weights = settings.StepSize < 1 ? orthonormalize(Between(weights, next, settings.StepSize)) : next;
        }
    }

    /// <summary>For each row w: mean(z g(w.z)) - mean(g'(w.z)) w.</summary>
    private static Matrix Step(Matrix white, Matrix weights, Contrast contrast)
    {
        int rows = weights.Rows,
            samples = white.Columns;
        var parts = Compute.Map((samples + Chunk - 1) / Chunk, index =>
        {
            var z = white.View.ColumnRange(index * Chunk, Math.Min(Chunk, samples - (index * Chunk)));
            double[] buffer = ArrayPool<double>.Shared.Rent(rows * z.Columns);
            var scores = new MatrixView<double>(buffer, rows, z.Columns);
            Gemm.Multiply(weights.View, z, scores);
            var part = new Matrix(rows, weights.Columns);
            for (int k = 0; k < rows; k++)
            {
                Level1.AddScaled(part.Row(k), -contrast.Differentiate(scores.Row(k)), weights.Row(k));
            }

            Gemm.Add(1.0, scores, z.T, part.View);
            ArrayPool<double>.Shared.Return(buffer);
            return part;
        });

        var sum = new Matrix(rows, weights.Columns);
        foreach (var part in parts)
        {
            Level1.AddScaled(sum.Values, 1.0 / samples, part.Values);
        }

        return sum;
    }

    /// <summary>The nearest orthogonal matrix, (W W')^(-1/2) W.</summary>
    private static Matrix Decorrelate(Matrix weights)
    {
        var pairs = SymmetricEigen.Decompose(Dense.Gram(weights));

        // The square root doubles the digits lost, and a Gaussian source makes its row vanish altogether.
        double floor = Math.Max(1e-15 * pairs.Values[0], 1e-300);
        var nearest = Dense.Multiply(pairs.Apply(value => 1 / Math.Sqrt(Math.Max(value, floor))), weights);
        return Orthonormal.Basis(nearest.T).Transpose();
    }

    private static Matrix Between(Matrix from, Matrix to, double share)
    {
        var result = from.Clone();
        result.Scale(1 - share);
        for (int k = 0; k < from.Rows; k++)
        {
            Level1.AddScaled(result.Row(k), Math.CopySign(share, Level1.Dot(from.Row(k), to.Row(k))), to.Row(k));
        }

        return result;
    }
}
