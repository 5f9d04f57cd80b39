using System.Buffers;
using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>
/// Products of subjects' samples, stacked in time as one matrix Y, with a few maps. Y is read once and never copied,
/// and the results do not depend on the threads.
/// </summary>
internal static class SkinnyProducts
{
    private const int Rows = SkinnyKernel.Rows;
    private const int Columns = SkinnyKernel.Columns;

    /// <summary>Long enough for the processor to fetch ahead, short enough for the maps to stay in its cache.</summary>
    private const int PanelWidth = 4096;

    /// <summary>Y A', for maps A with a row each.</summary>
    public static Matrix Project(IReadOnlyList<Samples> subjects, Matrix maps)
    {
        const int Band = 16 * Rows;
        var bands = new List<(Samples Samples, int Time, int Row)>();
        int rows = 0;
        foreach (var samples in subjects)
        {
            bands.AddRange(
                Enumerable
                    .Range(0, (samples.Times + Band - 1) / Band)
                    .Select(band => (samples, band * Band, rows + (band * Band)))
            );
            rows += samples.Times;
        }

        var result = new Matrix(rows, maps.Rows);
        Compute.For(bands.Count, index =>
        {
            // From the end, since Combine runs from the start: each finds the other's last rows still in the cache.
            var (samples, time, row) = bands[^(index + 1)];
            Project(samples, time, maps, result.View.RowRange(row, Math.Min(Band, samples.Times - time)));
        });
        return result;
    }

    /// <summary>W' Y, for weights W with a row for each of Y's.</summary>
    public static Matrix Combine(IReadOnlyList<Samples> subjects, Matrix weights)
    {
        // Every panel but the last is a whole number of vectors, so each variable is summed in the same way at any width.
        int variables = subjects[0].Variables,
            width = Math.Min(PanelWidth, ((variables / Compute.AvailableThreads) + 8) & ~7);
        var result = new Matrix(weights.Columns, variables);
        Compute.For((variables + width - 1) / width, panel =>
        {
            int first = panel * width,
                row = 0;
            foreach (var samples in subjects)
            {
                Combine(
                    samples,
                    first,
                    weights.View.RowRange(row, samples.Times),
                    result.View.ColumnRange(first, Math.Min(width, variables - first))
                );
                row += samples.Times;
            }
        });
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Project(Samples samples, int firstTime, Matrix maps, MatrixView<double> into)
    {
        double[] scratch = ArrayPool<double>.Shared.Rent(Rows * PanelWidth);

        for (int first = 0; first < maps.Columns; first += PanelWidth)
        {
            var panel = maps.View.ColumnRange(first, Math.Min(PanelWidth, maps.Columns - first));
            for (int t = 0; t < into.Rows; t += Rows)
            {
                var kernel = Over(samples, firstTime + t, first, panel.Columns, scratch);
                kernel.AddDots(panel, into.RowRange(t, Math.Min(Rows, into.Rows - t)));
            }
        }

        ArrayPool<double>.Shared.Return(scratch);
        GC.KeepAlive(samples);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine(Samples samples, int first, MatrixView<double> weights, MatrixView<double> into)
    {
        double[] scratch = ArrayPool<double>.Shared.Rent((Rows + 1) * PanelWidth);
        var unused = scratch.AsSpan(Rows * PanelWidth, into.Columns);
        unused.Clear();
        Span<double> block = stackalloc double[Rows * Columns];
        for (int t = 0; t < samples.Times; t += Rows)
        {
            var kernel = Over(samples, t, first, into.Columns, scratch);
            for (int k = 0; k < into.Rows; k += Columns)
            {
                for (int at = 0; at < block.Length; at++)
                {
                    var (time, map) = (t + (at / Columns), k + (at % Columns));
                    block[at] = time < samples.Times && map < into.Rows ? weights[time, map] : 0;
                }

                kernel.AddTo(
                    into.Row(k),
                    k + 1 < into.Rows ? into.Row(k + 1) : unused,
                    k + 2 < into.Rows ? into.Row(k + 2) : unused,
                    block
                );
            }
        }

        ArrayPool<double>.Shared.Return(scratch);
        GC.KeepAlive(samples);
    }

    /// <summary>The kernel on four time points; past the end, the last one stands in.</summary>
    private static SkinnyKernel Over(Samples samples, int time, int first, int count, double[] scratch)
    {
        ReadOnlySpan<double> Row(int i) =>
            samples.Borrow(Math.Min(time + i, samples.Times - 1), first, scratch.AsSpan(i * PanelWidth, count));
        return new(Row(0), Row(1), Row(2), Row(3));
    }
}
