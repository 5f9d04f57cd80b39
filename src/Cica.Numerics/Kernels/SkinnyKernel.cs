using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Numerics;

/// <summary>
/// Products of four long rows y with three long rows a. They read the rows where they lie: with so few a, packing y
/// for <see cref="Gemm"/> would take longer than the product. All rows must be as long as y0.
/// </summary>
/// <param name="y0">The first y.</param>
/// <param name="y1">The second.</param>
/// <param name="y2">The third.</param>
/// <param name="y3">The fourth.</param>
internal readonly ref struct SkinnyKernel(ReadOnlySpan<double> y0, ReadOnlySpan<double> y1, ReadOnlySpan<double> y2, ReadOnlySpan<double> y3)
{
    public const int Rows = 4;
    public const int Columns = 3;

    private readonly ReadOnlySpan<double> _y0 = y0;
    private readonly ReadOnlySpan<double> _y1 = y1[..y0.Length];
    private readonly ReadOnlySpan<double> _y2 = y2[..y0.Length];
    private readonly ReadOnlySpan<double> _y3 = y3[..y0.Length];

    /// <summary>dots[3 i + k] = y_i . a_k. The order of the sums follows the processor's vector width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Dots(ReadOnlySpan<double> a0, ReadOnlySpan<double> a1, ReadOnlySpan<double> a2, Span<double> dots)
    {
        int count = _y0.Length / Vector<double>.Count;
        ref Vector<double> p0 = ref First(_y0), p1 = ref First(_y1), p2 = ref First(_y2), p3 = ref First(_y3);
        ref Vector<double> q0 = ref First(a0), q1 = ref First(a1), q2 = ref First(a2);
        Triple s0 = default, s1 = default, s2 = default, s3 = default;
        for (nint i = 0; i < count; i++)
        {
            var a = new Triple(Unsafe.Add(ref q0, i), Unsafe.Add(ref q1, i), Unsafe.Add(ref q2, i));
            s0.Add(Unsafe.Add(ref p0, i), a);
            s1.Add(Unsafe.Add(ref p1, i), a);
            s2.Add(Unsafe.Add(ref p2, i), a);
            s3.Add(Unsafe.Add(ref p3, i), a);
        }

        s0.Sum(dots);
        s1.Sum(dots[3..]);
        s2.Sum(dots[6..]);
        s3.Sum(dots[9..]);
        for (int v = count * Vector<double>.Count; v < _y0.Length; v++)
        {
            ReadOnlySpan<double> y = [_y0[v], _y1[v], _y2[v], _y3[v]], a = [a0[v], a1[v], a2[v]];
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
        int count = _y0.Length / Vector<double>.Count;
        ref Vector<double> p0 = ref First(_y0), p1 = ref First(_y1), p2 = ref First(_y2), p3 = ref First(_y3);
        ref Vector<double> q0 = ref First(a0), q1 = ref First(a1), q2 = ref First(a2);
        Triple w0 = new(weights), w1 = new(weights[3..]), w2 = new(weights[6..]), w3 = new(weights[9..]);
        for (nint i = 0; i < count; i++)
        {
            var a = new Triple(Unsafe.Add(ref q0, i), Unsafe.Add(ref q1, i), Unsafe.Add(ref q2, i));
            a.Add(Unsafe.Add(ref p0, i), w0);
            a.Add(Unsafe.Add(ref p1, i), w1);
            a.Add(Unsafe.Add(ref p2, i), w2);
            a.Add(Unsafe.Add(ref p3, i), w3);
            Unsafe.Add(ref q0, i) = a.A;
            Unsafe.Add(ref q1, i) = a.B;
            Unsafe.Add(ref q2, i) = a.C;
        }

        for (int v = count * Vector<double>.Count; v < _y0.Length; v++)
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Vector<double> First(ReadOnlySpan<double> row) =>
        ref Unsafe.As<double, Vector<double>>(ref MemoryMarshal.GetReference(row[.._y0.Length]));

    /// <summary>Three vectors that stay in registers.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Triple(Vector<double> a, Vector<double> b, Vector<double> c)
    {
        public Vector<double> A = a, B = b, C = c;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Triple(ReadOnlySpan<double> values)
            : this(new(values[0]), new(values[1]), new(values[2])) { }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector<double> factor, Triple other)
        {
            A = Vector.MultiplyAddEstimate(factor, other.A, A);
            B = Vector.MultiplyAddEstimate(factor, other.B, B);
            C = Vector.MultiplyAddEstimate(factor, other.C, C);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Sum(Span<double> into) => (into[0], into[1], into[2]) = (Vector.Sum(A), Vector.Sum(B), Vector.Sum(C));
    }
}
