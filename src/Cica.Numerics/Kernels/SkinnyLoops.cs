using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Cica.Numerics;

/// <summary>The inner loops of <see cref="SkinnyKernel"/>, over whole vectors.</summary>
internal abstract unsafe class SkinnyLoops
{
    public static SkinnyLoops Widest { get; } =
        Gemm.Widest switch
        {
            VectorWidth.Bits512 => new On<Vector512<double>, Simd512<double>>(),
            VectorWidth.Bits256 => new On<Vector256<double>, Simd256<double>>(),
            _ => new On<Vector128<double>, Simd128<double>>(),
        };

    public abstract void Dots(in Operands rows, double* dots);

    public abstract void AddTo(in Operands rows, double* weights);

    internal readonly struct Operands(
        double* y0,
        double* y1,
        double* y2,
        double* y3,
        double* a0,
        double* a1,
        double* a2,
        nint length
    )
    {
        public readonly double* Y0 = y0,
            Y1 = y1,
            Y2 = y2,
            Y3 = y3,
            A0 = a0,
            A1 = a1,
            A2 = a2;
        public readonly nint Length = length;
    }

    private sealed class On<TVector, TSimd> : SkinnyLoops
        where TVector : unmanaged
        where TSimd : struct, ISimd<double, TVector>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Dots(in Operands rows, double* dots)
        {
            var sums = stackalloc Triple[SkinnyKernel.Rows];
            Accumulate(rows, sums);
            for (int at = 0; at < SkinnyKernel.Rows * SkinnyKernel.Columns; at++)
            {
                dots[at] = Level1.Sum(new((double*)sums + (at * TSimd.Lanes), TSimd.Lanes));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void AddTo(in Operands rows, double* weights)
        {
            var r = rows;
            Triple w0 = new(weights),
                w1 = new(weights + 3),
                w2 = new(weights + 6),
                w3 = new(weights + 9);
            for (nint v = 0; v < r.Length; v += TSimd.Lanes)
            {
                var a = new Triple(TSimd.Load(r.A0 + v), TSimd.Load(r.A1 + v), TSimd.Load(r.A2 + v));
                a.Add(TSimd.Load(r.Y0 + v), w0);
                a.Add(TSimd.Load(r.Y1 + v), w1);
                a.Add(TSimd.Load(r.Y2 + v), w2);
                a.Add(TSimd.Load(r.Y3 + v), w3);
                TSimd.Store(a.A, r.A0 + v);
                TSimd.Store(a.B, r.A1 + v);
                TSimd.Store(a.C, r.A2 + v);
            }
        }

        // The loop stands alone, since any call beside it would push its twelve sums out of the registers.
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private static void Accumulate(in Operands rows, Triple* sums)
        {
            var r = rows;
            Triple s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            for (nint v = 0; v < r.Length; v += TSimd.Lanes)
            {
                var a = new Triple(TSimd.Load(r.A0 + v), TSimd.Load(r.A1 + v), TSimd.Load(r.A2 + v));
                s0.Add(TSimd.Load(r.Y0 + v), a);
                s1.Add(TSimd.Load(r.Y1 + v), a);
                s2.Add(TSimd.Load(r.Y2 + v), a);
                s3.Add(TSimd.Load(r.Y3 + v), a);
            }

            sums[0] = s0;
            sums[1] = s1;
            sums[2] = s2;
            sums[3] = s3;
        }

        [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
        private struct Triple(TVector a, TVector b, TVector c)
        {
            public TVector A = a,
                B = b,
                C = c;

            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            public Triple(double* values)
                : this(TSimd.Broadcast(values), TSimd.Broadcast(values + 1), TSimd.Broadcast(values + 2)) { }

            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            public void Add(TVector factor, Triple other)
            {
                A = TSimd.MultiplyAdd(factor, other.A, A);
                B = TSimd.MultiplyAdd(factor, other.B, B);
                C = TSimd.MultiplyAdd(factor, other.C, C);
            }
        }
    }
}
