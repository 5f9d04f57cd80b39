using System.Buffers;

namespace Cica.Numerics;

/// <summary>An unmixing of whitened signals.</summary>
/// <param name="Weights">K x K and orthogonal; row k gives source k.</param>
/// <param name="Steps">Fixed-point steps taken.</param>
/// <param name="Change">The largest 1 - |w_old . w_new| in the last step.</param>
/// <param name="Converged">Whether that change is within the tolerance.</param>
internal sealed record Unmixing(Matrix Weights, int Steps, double Change, bool Converged);

/// <summary>When a FastICA iteration stops, and how far it steps.</summary>
/// <param name="Tolerance">The <see cref="Unmixing.Change"/> that counts as converged.</param>
/// <param name="MaxSteps">The limit on steps.</param>
/// <param name="StepSize">1 is the plain fixed-point step; less damps an oscillation and keeps the same fixed points.</param>
internal sealed record FastIcaSettings(double Tolerance, int MaxSteps, double StepSize = 1);

/// <summary>FastICA with the log cosh contrast (Hyvärinen 1999).</summary>
internal static class FastIca
{
    /// <summary>Samples taken at a time, so that their sources stay in the cache between the two products.</summary>
    private const int Chunk = 2048;

    /// <summary>Estimates all rows at once, decorrelating them symmetrically after each step.</summary>
    /// <param name="white">K x n: a signal in each row, with white white' / n = I.</param>
    /// <param name="start">K x K; it need not be orthogonal.</param>
    /// <param name="settings">When to stop.</param>
    public static Unmixing Symmetric(Matrix white, Matrix start, FastIcaSettings settings)
    {
        var weights = Decorrelate(start);
        for (int step = 1; ; step++)
        {
            var next = Decorrelate(Step(white, weights));
            double change = Enumerable
                .Range(0, next.Rows)
                .Max(k => Math.Abs(1 - Math.Abs(Level1.Dot(next.Row(k), weights.Row(k)))));
            if (change <= settings.Tolerance || step >= settings.MaxSteps)
            {
                return new Unmixing(next, step, change, change <= settings.Tolerance);
            }

            weights = settings.StepSize < 1 ? Between(weights, next, settings.StepSize) : next;
        }
    }

    /// <summary>The sum over the rows of <paramref name="sources"/> of their squared distance from Gaussian log cosh.</summary>
    public static double Negentropy(Matrix sources) =>
        Enumerable
            .Range(0, sources.Rows)
            .Sum(k => Math.Pow(Hyperbolic.MeanLogCosh(sources.Row(k)) - Hyperbolic.GaussianLogCosh, 2));

    /// <summary>For each row w: mean(z tanh(w.z)) - mean(1 - tanh(w.z)^2) w.</summary>
    private static Matrix Step(Matrix white, Matrix weights)
    {
        int rows = weights.Rows,
            samples = white.Columns;
        var parts = Compute.Map(
            (samples + Chunk - 1) / Chunk,
            index =>
            {
                var z = white.View.ColumnRange(index * Chunk, Math.Min(Chunk, samples - (index * Chunk)));
                double[] buffer = ArrayPool<double>.Shared.Rent(rows * z.Columns);
                var scores = new MatrixView<double>(buffer, rows, z.Columns);
                Gemm.Multiply(weights.View, z, scores);
                Hyperbolic.Tanh(buffer.AsSpan(0, rows * z.Columns));
                var part = Dense.Multiply(scores, z.T);
                for (int k = 0; k < rows; k++)
                {
                    Level1.AddScaled(part.Row(k), Level1.Dot(scores.Row(k), scores.Row(k)) - z.Columns, weights.Row(k));
                }

                ArrayPool<double>.Shared.Return(buffer);
                return part;
            }
        );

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

        return Decorrelate(result);
    }
}
