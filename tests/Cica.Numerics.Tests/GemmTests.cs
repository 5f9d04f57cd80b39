using System.Numerics;

namespace Cica.Numerics.Tests;

public class GemmTests
{
    [Theory]
    [InlineData("Bits128")]
    [InlineData("Bits256")]
    [InlineData("Bits512")]
    public void Product_equals_its_scalar_twin_for_any_shape_and_layout(string width) =>
        Seeds.ForEach(
            seed =>
            {
                var sizes = new RandomStream(seed, "sizes");
                int m = Size(sizes);
                int n = Size(sizes);
                int k = Size(sizes);
                CheckProduct<double>(m, n, k, seed, Enum.Parse<VectorWidth>(width), 1e-12);
                CheckProduct<float>(m, n, k, seed, Enum.Parse<VectorWidth>(width), 1e-4);
            },
            count: 40
        );

    [Theory]
    [InlineData("Bits128")]
    [InlineData("Bits256")]
    [InlineData("Bits512")]
    public void Gram_equals_its_scalar_twin(string width)
    {
        foreach (var (n, k) in new[] { (1, 1), (7, 3), (25, 257), (49, 30), (241, 17), (530, 9) })
        {
            CheckGram<double>(n, k, Enum.Parse<VectorWidth>(width), 1e-12);
            CheckGram<float>(n, k, Enum.Parse<VectorWidth>(width), 1e-4);
        }
    }

    [Fact]
    public async Task Threads_change_no_bit()
    {
        var random = new RandomStream(1, "test");
        Matrix a = random.Normal(2100, 300),
            b = random.Normal(300, 251);
        using var pool = new ComputePool(3);

        var (product, gram) = await pool.RunAsync(
            () => (Dense.Multiply(a, b), Dense.Gram(a)),
            TestContext.Current.CancellationToken
        );

        Assert.True(Dense.Multiply(a, b).Values.AsSpan().SequenceEqual(product.Values));
        Assert.True(Dense.Multiply(a, a.T).Values.AsSpan().SequenceEqual(gram.Values));
    }

    [Fact]
    public void Shapes_that_do_not_fit_are_refused()
    {
        Assert.Throws<ArgumentException>(() => Dense.Multiply(new Matrix(2, 3), new Matrix(2, 3)));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Matrix(2, 3).View.Block(1, 1, 2, 1));
    }

    /// <summary>From empty to a few tiles, or about the edge of a block.</summary>
    private static int Size(RandomStream random) =>
        random.Next(3) switch
        {
            0 => random.Next(31),
            1 => random.Next(61),
            _ => 230 + random.Next(61),
        };

    private static void CheckProduct<T>(int m, int n, int k, int seed, VectorWidth width, double tolerance)
        where T : unmanaged, INumberBase<T>
    {
        var random = new RandomStream(seed, "test");
        MatrixView<T> a = Inset<T>(m, k, random, random.Next(2) == 0),
            b = Inset<T>(k, n, random, random.Next(2) == 0);
        var c = Inset<T>(m, n, random, transposed: false);
        double[] expected = [.. c.Values.Select(double.CreateChecked)];
        for (int i = 0; i < m; i++)
        {
            for (int j = 0; j < n; j++)
            {
                expected[c.Offset + (i * c.Stride) + j] -= ScalarEntry(a, b, i, j);
            }
        }

        Gemm.Add(-T.One, a, b, c, width);

        Close.Absolute(expected, [.. c.Values.Select(double.CreateChecked)], tolerance);
    }

    private static void CheckGram<T>(int n, int k, VectorWidth width, double tolerance)
        where T : unmanaged, INumberBase<T>
    {
        var a = Inset<T>(n, k, new RandomStream(n, "test"), transposed: n % 2 == 0);
        var c = new MatrixView<T>(new T[n * n], n, n);

        Gemm.AddLowerGram(a, c, width);
        Gemm.MirrorLower(c);

        var expected = Matrix.Create(n, n, (i, j) => ScalarEntry(a, a.T, i, j));
        Close.Absolute(expected.Values, [.. c.Values.Select(double.CreateChecked)], tolerance);
    }

    private static double ScalarEntry<T>(MatrixView<T> a, MatrixView<T> b, int i, int j)
        where T : unmanaged, INumberBase<T>
    {
        double sum = 0;
        for (int p = 0; p < a.Columns; p++)
        {
            sum += double.CreateChecked(a[i, p]) * double.CreateChecked(b[p, j]);
        }

        return sum;
    }

    /// <summary>A view with other numbers all around it, which a kernel must neither use nor change.</summary>
    private static MatrixView<T> Inset<T>(int rows, int columns, RandomStream random, bool transposed)
        where T : unmanaged, INumberBase<T>
    {
        T[] values =
        [
            .. Enumerable.Range(0, (rows + 3) * (columns + 3)).Select(_ => T.CreateChecked(random.Uniform(-1, 1))),
        ];
        var whole = transposed
            ? new MatrixView<T>(values, columns + 3, rows + 3).T
            : new MatrixView<T>(values, rows + 3, columns + 3);
        return whole.Block(1, 2, rows, columns);
    }
}
