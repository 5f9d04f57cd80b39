using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>
/// Some variables of a subject's samples as a time-by-variables matrix X, centred. X is never held whole: each product
/// makes it again a panel of columns at a time.
/// </summary>
internal sealed class CenteredSamples
{
    private const int PanelWidth = 1024;

    private readonly Samples _samples;
    private readonly int[] _variables;
    private readonly double[] _variableMeans;
    private readonly double[] _timeMeans;
    private readonly double[] _ones;

    /// <param name="samples">The subject.</param>
    /// <param name="overTime">Whether each variable's mean over time is subtracted.</param>
    /// <param name="overVariables">Whether each time point's mean over the variables is.</param>
    /// <param name="variables">The columns of X in rising order, or null for all.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CenteredSamples(Samples samples, bool overTime, bool overVariables, int[]? variables = null)
    {
        (_samples, _variables) = (samples, variables ?? [.. Enumerable.Range(0, samples.Variables)]);
        (_variableMeans, _timeMeans, _ones) = (new double[Variables], new double[Times], new double[Variables]);
        Array.Fill(_ones, 1);
        double[] row = new double[Variables],
            scratch = new double[samples.Variables];
        for (int time = 0; time < Times && (overTime || overVariables); time++)
        {
            Gather(time, _variables, row, scratch);
            _timeMeans[time] = overVariables ? Level1.Dot(row, _ones) / Variables : 0;
            Level1.AddScaled(row, -_timeMeans[time], _ones);
            Level1.AddScaled(_variableMeans, overTime ? 1.0 / Times : 0, row);
        }
    }

    public int Times => _samples.Times;

    public int Variables => _variables.Length;

    /// <summary>X X'.</summary>
    /// <param name="standardized">Whether each column is first divided by its root mean square.</param>
    public Matrix Gram(bool standardized = false)
    {
        var gram = new Matrix(Times, Times);
        ForEachPanel(
            (_, panel) =>
            {
                if (standardized)
                {
                    double[] factors =
                    [
                        .. panel.ColumnSumsOfSquares().Select(sum => sum > 0 ? Math.Sqrt(Times / sum) : 0),
                    ];
                    for (int time = 0; time < Times; time++)
                    {
                        TensorPrimitives.Multiply(panel.Row(time), factors, panel.Row(time));
                    }
                }

                Gemm.AddLowerGram(panel, gram.View);
            }
        );
        Gemm.MirrorLower(gram.View);
        return gram;
    }

    /// <summary>W' X, for weights with a row for each time point.</summary>
    public Matrix Combine(Matrix weights)
    {
        var result = new Matrix(weights.Columns, Variables);
        ForEachPanel((first, panel) => Gemm.Add(1.0, weights.T, panel, result.View.ColumnRange(first, panel.Columns)));
        return result;
    }

    public Matrix ToMatrix()
    {
        var result = new Matrix(Times, Variables);
        ForEachPanel((first, panel) => panel.CopyTo(result.View.ColumnRange(first, panel.Columns)));
        return result;
    }

    public double SumOfSquares()
    {
        double sum = 0;
        ForEachPanel(
            (_, panel) => sum += TensorPrimitives.SumOfSquares<double>(panel.Values.AsSpan(0, Times * panel.Columns))
        );
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ForEachPanel(Action<int, MatrixView<double>> use)
    {
        double[] buffer = ArrayPool<double>.Shared.Rent(Times * Math.Min(PanelWidth, Variables)),
            scratch = ArrayPool<double>.Shared.Rent(_samples.Variables);
        for (int first = 0; first < Variables; first += PanelWidth)
        {
            var panel = new MatrixView<double>(buffer, Times, Math.Min(PanelWidth, Variables - first));
            for (int time = 0; time < Times; time++)
            {
                var row = panel.Row(time);
                Gather(time, _variables.AsSpan(first, row.Length), row, scratch);
                Level1.AddScaled(row, -_timeMeans[time], _ones);
                Level1.AddScaled(row, -1, _variableMeans.AsSpan(first));
            }

            use(first, panel);
        }

        ArrayPool<double>.Shared.Return(buffer);
        ArrayPool<double>.Shared.Return(scratch);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int time, ReadOnlySpan<int> variables, Span<double> into, Span<double> scratch)
    {
        int first = variables[0],
            length = variables[^1] - first + 1;
        if (length == variables.Length)
        {
            _samples.Read(time, first, into);
            return;
        }

        _samples.Read(time, first, scratch[..length]);
        for (int i = 0; i < variables.Length; i++)
        {
            into[i] = scratch[variables[i] - first];
        }
    }
}
