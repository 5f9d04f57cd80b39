using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>
/// Products of four long rows y with three long rows a. They read the rows where they lie: with so few a, packing y
/// for <see cref="Gemm"/> would take longer than the product. All rows must be as long as y0.
/// </summary>
internal readonly unsafe ref struct SkinnyKernel(
    ReadOnlySpan<double> y0,
    ReadOnlySpan<double> y1,
    ReadOnlySpan<double> y2,
    ReadOnlySpan<double> y3
)
{
    public const int Rows = 4;
    public const int Columns = 3;

    private readonly ReadOnlySpan<double> _y0 = y0;
    private readonly ReadOnlySpan<double> _y1 = y1[..y0.Length];
    private readonly ReadOnlySpan<double> _y2 = y2[..y0.Length];
    private readonly ReadOnlySpan<double> _y3 = y3[..y0.Length];

    /// <summary>The part of each row that fills whole vectors of any width.</summary>
    private int Whole => _y0.Length & ~7;

    /// <summary>sums[i, k] += y_i . a_k, for every row of a and as many y as <paramref name="sums"/> has rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddDots(MatrixView<double> a, MatrixView<double> sums)
    {
        Span<double> dots = stackalloc double[Rows * Columns];
        int last = a.Rows - 1;
        for (int k = 0; k <= last; k += Columns)
        {
            Dots(a.Row(k), a.Row(Math.Min(k + 1, last)), a.Row(Math.Min(k + 2, last)), dots);
            for (int i = 0; i < sums.Rows; i++)
            {
                for (int j = 0; j < Math.Min(Columns, a.Rows - k); j++)
                {
                    sums[i, k + j] += dots[(i * Columns) + j];
                }
            }
        }
    }

    /// <summary>dots[3 i + k] = y_i . a_k. The order of the sums follows the processor's vector width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Dots(ReadOnlySpan<double> a0, ReadOnlySpan<double> a1, ReadOnlySpan<double> a2, Span<double> dots)
    {
        fixed (
            double* p0 = _y0,
                p1 = _y1,
                p2 = _y2,
                p3 = _y3,
                q0 = a0[.._y0.Length],
                q1 = a1[.._y0.Length],
                q2 = a2[.._y0.Length],
                sums = dots[..(Rows * Columns)]
        )
        {
            SkinnyLoops.Widest.Dots(new(p0, p1, p2, p3, q0, q1, q2, Whole), sums);
        }

        for (int v = Whole; v < _y0.Length; v++)
        {
            ReadOnlySpan<double> y = [_y0[v], _y1[v], _y2[v], _y3[v]],
                a = [a0[v], a1[v], a2[v]];
            for (int at = 0; at < Rows * Columns; at++)
            {
                dots[at] += y[at / Columns] * a[at % Columns];
            }
        }
    }

    /// <summary>a_k += the sum over i of weights[3 i + k] y_i.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<double> a0, Span<double> a1, Span<double> a2, ReadOnlySpan<double> weights)
    {
        fixed (
            double* p0 = _y0,
                p1 = _y1,
                p2 = _y2,
                p3 = _y3,
                q0 = a0[.._y0.Length],
                q1 = a1[.._y0.Length],
                q2 = a2[.._y0.Length],
                w = weights[..(Rows * Columns)]
        )
        {
            SkinnyLoops.Widest.AddTo(new(p0, p1, p2, p3, q0, q1, q2, Whole), w);
        }

        for (int v = Whole; v < _y0.Length; v++)
        {
            ReadOnlySpan<double> y = [_y0[v], _y1[v], _y2[v], _y3[v]];
            for (int i = 0; i < Rows; i++)
            {
                a0[v] += weights[Columns * i] * y[i];
                a1[v] += weights[(Columns * i) + 1] * y[i];
                a2[v] += weights[(Columns * i) + 2] * y[i];
            }
        }
    }
}
