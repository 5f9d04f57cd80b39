using Cica.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Cica.Benchmarks.Bench;

namespace Cica.Benchmarks;

/// <summary>The products against OpenBLAS, and the small eigen-solver against MathNet's.</summary>
internal static class KernelSuite
{
    private const int Order = 2000;

    public static void Run()
    {
        var random = new RandomStream(1, "benchmark");
        Matrix a = random.Normal(Order, Order),
            b = random.Normal(Order, Order),
            c = new(Order, Order);
        Header("Vectors", "Threads", "GEMM, GFLOP/s", "of OpenBLAS", "SYRK, GFLOP/s", "of OpenBLAS");
        foreach (var width in new[] { VectorWidth.Bits512, VectorWidth.Bits256 }.Where(width => width <= Gemm.Widest))
        {
            foreach (int threads in new[] { 1, Environment.ProcessorCount })
            {
                var peer = Python(Peer("products.py"), $"{Order}", threads, avx2: width == VectorWidth.Bits256).Json;
                double gemm = Best(
                    () =>
                    {
                        c.View.Clear();
                        Gemm.Add(1.0, a.View, b.View, c.View, width);
                    },
                    threads
                );
                double syrk = Best(
                    () =>
                    {
                        c.View.Clear();
                        Gemm.AddLowerGram(a.T, c.View, width);
                        Gemm.MirrorLower(c.View);
                    },
                    threads
                );
                double work = Math.Pow(Order, 3) / 1e9;
                Row(
                    width,
                    threads,
                    $"{2 * work / gemm:0}",
                    $"{peer[0].GetDouble() / gemm:0%}",
                    $"{work / syrk:0}",
                    $"{peer[1].GetDouble() / syrk:0%}"
                );
            }
        }

        Header("Symmetric eigenproblem", "cica", "MathNet", "Ratio");
        foreach (int order in new[] { 48, 600 })
        {
            var matrix = Dense.Gram(random.Normal(order, order));
            double ours = Best(() => SymmetricEigen.Decompose(matrix)),
                theirs = Best(() => CreateMatrix.Dense(order, order, matrix.Values).Evd(Symmetricity.Symmetric));
            Row($"order {order}", $"{1e3 * ours:G3} ms", $"{1e3 * theirs:G3} ms", $"{theirs / ours:0.0}");
        }
    }
}
