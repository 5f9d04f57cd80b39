using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cica.Numerics;

/// <summary>
/// A symmetric matrix A = Scale H T H', with T tridiagonal and H a product of Householder reflections (Golub and Van
/// Loan, section 8.3.1). It lives in the <see cref="Temporaries"/> that it was given.
/// </summary>
internal readonly ref struct Tridiagonal
{
    private const double Negligible = 1e-32;

    /// <summary>Row k holds, right of the diagonal, the vector v of the reflection I - v v'.</summary>
    private readonly MatrixView<double> _reflections;

    /// <summary>Reads only the upper triangle of <paramref name="symmetric"/>.</summary>
    public Tridiagonal(MatrixView<double> symmetric, Temporaries temporaries)
    {
        int order = symmetric.Rows;
        int padded = WholeVectors(order);
        Scale = ScaleOf(symmetric);
        Diagonal = temporaries.Vector(order);
        Beside = temporaries.Vector(order);
        _reflections = temporaries.Matrix(padded, padded);
        Load(symmetric, 1 / Scale, _reflections);
        Reduce(temporaries.Matrix(4, padded));
    }

    /// <summary>A power of two that brings the entries of T to about one, so that their squares are safe.</summary>
    public double Scale { get; }

    public Span<double> Diagonal { get; }

    /// <summary>Entry k joins rows k and k + 1. The last is zero.</summary>
    public Span<double> Beside { get; }

    private static int Lanes => Vector<double>.Count;

    public static int WholeVectors(int count) => (count + Lanes - 1) / Lanes * Lanes;

    /// <summary>Turns vectors of T into vectors of A: columns = H columns. Its width must be whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reflect(MatrixView<double> columns)
    {
        int width = columns.Columns / Lanes;
        var all = Vectors(columns.Values.AsSpan(columns.Offset, columns.Rows * columns.Columns));
        for (int k = columns.Rows - 2; k >= 0; k--)
        {
            Compute.ThrowIfCancelled();
            ReadOnlySpan<double> v = _reflections.Row(k)[(k + 1)..columns.Rows];
            int strip = 0;
            for (; strip + 3 <= width; strip += 3)
            {
                ReflectThreeStrips(v, ref all[((k + 1) * width) + strip], width);
            }

            for (; strip < width; strip++)
            {
                ReflectStrip(v, ref all[((k + 1) * width) + strip], width);
            }
        }
    }

    /// <summary>Three strips side by side keep the processor busy, and share each entry of v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ReflectThreeStrips(ReadOnlySpan<double> v, ref Vector<double> first, nint stride)
    {
        var left = Vector<double>.Zero;
        var middle = Vector<double>.Zero;
        var right = Vector<double>.Zero;
        for (int i = 0; i < v.Length; i++)
        {
            ref var row = ref Unsafe.Add(ref first, i * stride);
            var entry = new Vector<double>(v[i]);
            left = Vector.MultiplyAddEstimate(entry, row, left);
            middle = Vector.MultiplyAddEstimate(entry, Unsafe.Add(ref row, 1), middle);
            right = Vector.MultiplyAddEstimate(entry, Unsafe.Add(ref row, 2), right);
        }

        (left, middle, right) = (-left, -middle, -right);
        for (int i = 0; i < v.Length; i++)
        {
            ref var row = ref Unsafe.Add(ref first, i * stride);
            var entry = new Vector<double>(v[i]);
            row = Vector.MultiplyAddEstimate(entry, left, row);
            Unsafe.Add(ref row, 1) = Vector.MultiplyAddEstimate(entry, middle, Unsafe.Add(ref row, 1));
            Unsafe.Add(ref row, 2) = Vector.MultiplyAddEstimate(entry, right, Unsafe.Add(ref row, 2));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ReflectStrip(ReadOnlySpan<double> v, ref Vector<double> first, nint stride)
    {
        // Two sums, so that each addition need not wait for the one before.
        var even = Vector<double>.Zero;
        var odd = Vector<double>.Zero;
        int i = 0;
        for (; i + 1 < v.Length; i += 2)
        {
            even = Vector.MultiplyAddEstimate(new(v[i]), Unsafe.Add(ref first, i * stride), even);
            odd = Vector.MultiplyAddEstimate(new(v[i + 1]), Unsafe.Add(ref first, (i + 1) * stride), odd);
        }

        if (i < v.Length)
        {
            even = Vector.MultiplyAddEstimate(new(v[i]), Unsafe.Add(ref first, i * stride), even);
        }

        var along = -(even + odd);
        for (i = 0; i < v.Length; i++)
        {
            ref var entry = ref Unsafe.Add(ref first, i * stride);
            entry = Vector.MultiplyAddEstimate(new(v[i]), along, entry);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<double>> Vectors(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double ScaleOf(MatrixView<double> symmetric)
    {
        double largest = 0;
        for (int i = 0; i < symmetric.Rows; i++)
        {
            foreach (double entry in symmetric.Row(i)[i..])
            {
                if (!(Math.Abs(entry) <= largest))
                {
                    largest = Math.Max(largest, Math.Abs(entry));
                }
            }
        }

        if (!double.IsFinite(largest))
        {
            throw new ArithmeticException("Cannot decompose a matrix that holds NaN or infinity.");
        }

        return largest > 0 ? Math.ScaleB(1, Math.Max(Math.ILogB(largest), -1000)) : 1;
    }

    /// <summary>Copies the upper triangle, and mirrors it within the diagonal blocks of one vector's width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Load(MatrixView<double> symmetric, double factor, MatrixView<double> into)
    {
        for (int i = 0; i < symmetric.Rows; i++)
        {
            Level1.AddScaled(into.Row(i)[i..symmetric.Rows], factor, symmetric.Row(i)[i..]);
            for (int j = i - (i % Lanes); j < i; j++)
            {
                into[i, j] = into[j, i];
            }
        }
    }

    /// <summary>Turns x into the vector of the reflection that sends x to its first axis, and returns where it lands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double MakeReflection(Span<double> x)
    {
        double norm = Math.Sqrt(Level1.Dot(x, x));
        if (norm < Negligible)
        {
            x.Clear();
            return 0;
        }

        double image = -Math.CopySign(norm, x[0]);
        double factor = 1 / Math.Sqrt(norm * (norm + Math.Abs(x[0])));
        x[0] -= image;
        Level1.Scale(x, factor);
        return image;
    }

    /// <summary>A -= v w' + w v', and then product = A next, in one pass over the rows from <paramref name="from"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void UpdateAndMultiply(
        MatrixView<double> a,
        int from,
        Span<double> v,
        Span<double> w,
        Span<double> next,
        Span<double> product
    )
    {
        nint blocks = a.Columns / Lanes;
        ref var vs = ref Vectors(v)[0];
        ref var ws = ref Vectors(w)[0];
        ref var nexts = ref Vectors(next)[0];
        ref var products = ref Vectors(product)[0];
        ref var entries = ref Vectors(a.Values.AsSpan(a.Offset))[0];
        for (int i = from & ~1; i < a.Rows; i += 2)
        {
            ref var upper = ref Unsafe.Add(ref entries, i * blocks);
            ref var lower = ref Unsafe.Add(ref upper, blocks);
            var first = new RowPass(v[i], w[i], next[i]);
            var second = new RowPass(v[i + 1], w[i + 1], next[i + 1]);

            // The diagonal block is kept whole. The blocks right of it stand for their mirror images too.
            nint j = i / Lanes;
            var sum = Unsafe.Add(ref products, j);
            first.Update(ref Unsafe.Add(ref upper, j), Unsafe.Add(ref vs, j), Unsafe.Add(ref ws, j), ref sum);
            second.Update(ref Unsafe.Add(ref lower, j), Unsafe.Add(ref vs, j), Unsafe.Add(ref ws, j), ref sum);
            Unsafe.Add(ref products, j) = sum;

            var firstDot = Vector<double>.Zero;
            var secondDot = Vector<double>.Zero;
            for (j++; j < blocks; j++)
            {
                var vj = Unsafe.Add(ref vs, j);
                var wj = Unsafe.Add(ref ws, j);
                var nextj = Unsafe.Add(ref nexts, j);
                sum = Unsafe.Add(ref products, j);
                firstDot = Vector.MultiplyAddEstimate(
                    first.Update(ref Unsafe.Add(ref upper, j), vj, wj, ref sum),
                    nextj,
                    firstDot
                );
                secondDot = Vector.MultiplyAddEstimate(
                    second.Update(ref Unsafe.Add(ref lower, j), vj, wj, ref sum),
                    nextj,
                    secondDot
                );
                Unsafe.Add(ref products, j) = sum;
            }

            product[i] += Vector.Sum(firstDot);
            product[i + 1] += Vector.Sum(secondDot);
        }
    }

    /// <summary>Each reflection's update is put off until the next one's product, which halves the passes over A.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reduce(MatrixView<double> buffers)
    {
        var v = buffers.Row(0);
        var w = buffers.Row(1);
        var next = buffers.Row(2);
        var product = buffers.Row(3);
        for (int k = 0; k < Diagonal.Length; k++)
        {
            Compute.ThrowIfCancelled();
            var row = _reflections.Row(k)[k..];
            Level1.AddScaled(row, -v[k], w[k..]);
            Level1.AddScaled(row, -w[k], v[k..]);
            Diagonal[k] = row[0];
            Beside[k] = MakeReflection(row[1..]);

            // Zeros keep the pass from changing row k, which it may take along.
            v[k] = 0;
            w[k] = 0;
            next[k] = 0;
            row[1..].CopyTo(next[(k + 1)..]);
            product.Clear();
            UpdateAndMultiply(_reflections, k + 1, v, w, next, product);

            var rest = product[(k + 1)..];
            Level1.AddScaled(rest, -0.5 * Level1.Dot(rest, row[1..]), row[1..]);
            rest.CopyTo(w[(k + 1)..]);
            next.CopyTo(v);
        }
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct RowPass(double v, double w, double next)
    {
        private readonly Vector<double> _minusV = new(-v);
        private readonly Vector<double> _minusW = new(-w);
        private readonly Vector<double> _next = new(next);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<double> Update(
            ref Vector<double> entries,
            Vector<double> v,
            Vector<double> w,
            ref Vector<double> product
        )
        {
            var updated = Vector.MultiplyAddEstimate(_minusV, w, Vector.MultiplyAddEstimate(_minusW, v, entries));
            entries = updated;
            product = Vector.MultiplyAddEstimate(_next, updated, product);
            return updated;
        }
    }
}
