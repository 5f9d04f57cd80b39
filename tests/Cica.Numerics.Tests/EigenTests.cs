using MathNet.Numerics.LinearAlgebra;

namespace Cica.Numerics.Tests;

public class EigenTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(3, 1)]
    [InlineData(17, 17)]
    [InlineData(40, 6)]
    [InlineData(101, 300)]
    public void Decomposition_rebuilds_the_matrix_and_agrees_with_MathNet(int order, int rank)
    {
        var matrix = Dense.Gram(new RandomStream(order, "test").Normal(order, rank));

        var pairs = SymmetricEigen.Decompose(matrix);

        double tolerance = 1e-13 * order * pairs.Values[0];
        var peer = CreateMatrix.Dense(order, order, matrix.Clone().Values).Evd(Symmetricity.Symmetric);
        Close.Absolute([.. peer.EigenValues.Select(value => value.Real).OrderDescending()], pairs.Values, tolerance);
        Close.Absolute(pairs.Values, SymmetricEigen.Values(matrix), tolerance);
        Close.Absolute(matrix, pairs.Apply(value => value), tolerance);
        Close.Absolute(Matrix.Identity(order), Dense.Gram(pairs.Vectors.T), 1e-13);
        Assert.Equal(Math.Min(order, rank), pairs.Rank());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void Extreme_scales_are_decomposed(double scale) =>
        Close.Absolute(
            [3 * scale, -scale],
            SymmetricEigen.Values(new Matrix(2, 2, [scale, 2 * scale, 2 * scale, scale])),
            1e-15 * scale
        );

    [Theory]
    [InlineData(5, 5, 5)]
    [InlineData(33, 33, 1)]
    [InlineData(200, 400, 10)]
    [InlineData(200, 3, 8)]
    [InlineData(150, 20, 20)]
    [InlineData(300, 300, 30)]
    public void Leading_pairs_are_those_of_the_full_decomposition(int order, int rank, int wanted)
    {
        var matrix = Dense.Gram(new RandomStream(order, "test").Normal(order, rank));

        using var solver = new LeadingEigenSolver(order, wanted, 1e-12);

        AssertLeading(matrix, solver.Run((block, product) => Gemm.Multiply(matrix.View, block, product)).Take(wanted));
        AssertLeading(matrix, PartialEigen.Leading(matrix, wanted));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-15)]
    [InlineData(1e-11)]
    [InlineData(1e-7)]
    public void The_direct_solver_parts_eigenvalues_that_nearly_coincide(double gap)
    {
        var axes = Orthonormal.Basis(new RandomStream(1, "test").Normal(45, 45));
        double[] values = [.. Enumerable.Range(0, 45).Select(k => 20 - (k / 4) - (gap * k))];

        AssertLeading(new Eigenpairs(values, axes).Apply(value => value), 14);
        AssertLeading(new Eigenpairs(values, Matrix.Identity(45)).Apply(value => value), 14);

        static void AssertLeading(Matrix matrix, int count) =>
            EigenTests.AssertLeading(matrix, PartialEigen.Leading(matrix, count));
    }

    [Fact]
    public void A_guess_from_a_nearby_matrix_saves_steps()
    {
        var data = new RandomStream(1, "test").Normal(200, 300);
        data.ScaleColumns([.. Enumerable.Range(1, 300).Select(k => Math.Pow(k, -0.3))]);
        var guess = LeadingEigenSolver.Solve(Dense.Gram(data.View.ColumnRange(0, 299)), 8).Vectors;

        Assert.True(Steps(guess) < Steps(null));

        int Steps(Matrix start)
        {
            using var solver = new LeadingEigenSolver(200, 5, 1e-6, start);
            solver.Run((block, product) => Gemm.Multiply(Dense.Gram(data).View, block, product));
            return solver.Steps;
        }
    }

    [Fact]
    public void The_steps_of_a_solve_allocate_nothing()
    {
        var matrix = Dense.Gram(new RandomStream(1, "test").Normal(200, 300));
        using (var first = new LeadingEigenSolver(200, 10, 1e-12))
        {
            // This fills the thread's pools.
            first.Run((block, product) => Gemm.Multiply(matrix.View, block, product));
        }

        using var solver = new LeadingEigenSolver(200, 10, 1e-12);
        long before = GC.GetAllocatedBytesForCurrentThread();

        while (!solver.IsDone)
        {
            Gemm.Multiply(matrix.View, solver.Block, solver.Product);
            solver.Advance();
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.InRange(solver.Steps, 10, 1000);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(1000)]
    public void Temporaries_start_as_zeros_and_leave_those_of_an_outer_scope_alone(int order)
    {
        using var outer = Temporaries.Open();
        var kept = outer.Copy(Matrix.Identity(3));

        for (int round = 0; round < 2; round++)
        {
            using var inner = Temporaries.Open();
            var values = inner.Vector(order * order);
            Assert.False(values.ContainsAnyExcept(0));
            values.Fill(7);
        }

        Assert.Equal(Matrix.Identity(3).Values, kept.ToMatrix().Values);
    }

    [Fact]
    public void A_basis_of_dependent_columns_is_completed()
    {
        var block = new RandomStream(1, "test").Normal(30, 2).SelectColumns([0, 1, 0, 1]);

        var basis = Orthonormal.Basis(block);

        Close.Absolute(Matrix.Identity(4), Dense.Gram(basis.T), 1e-13);
        Close.Absolute(block, Dense.Multiply(Dense.Gram(basis.FirstColumns(2)), block), 1e-13);
    }

    private static void AssertLeading(Matrix matrix, Eigenpairs leading)
    {
        int count = leading.Values.Length;
        double tolerance = 1e-11 * leading.Values[0];
        Close.Absolute(SymmetricEigen.Values(matrix)[..count], leading.Values, tolerance);
        Close.Absolute(leading.Values, PartialEigen.LeadingValues(matrix, count), tolerance);
        var scaled = leading.Vectors.Clone();
        scaled.ScaleColumns(leading.Values);
        Close.Absolute(scaled, Dense.Multiply(matrix, leading.Vectors), tolerance);
        Close.Absolute(Matrix.Identity(count), Dense.Gram(leading.Vectors.T), 1e-11);
    }
}
