using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Cica.Numerics;

/// <summary>
/// The leading eigenpairs of a positive semi-definite matrix known only through its products: LOBPCG (Knyazev 2001)
/// on an orthonormal basis, with a few more columns than are wanted. The caller makes the products, so they may come
/// from other machines: until <see cref="IsDone"/>, write A times <see cref="Block"/> to <see cref="Product"/> and
/// call <see cref="Advance"/>.
/// </summary>
internal sealed class LeadingEigenSolver : IDisposable
{
    private const int MaxSteps = 5000;

    // Rounding in the products sets a floor under the residual; one that rests just above the tolerance is accepted.
    private const int StalledSteps = 30;
    private const double StalledSlack = 30;

    private readonly int _order;
    private readonly int _wanted;
    private readonly int _width;
    private readonly int _capacity;
    private readonly double _tolerance;
    private readonly Matrix _projected;
    private readonly double[] _values;
    private double[] _basis;
    private double[] _image;
    private double[] _spare;
    private int _known;
    private int _pending;
    private (double Residual, int Step) _least = (double.PositiveInfinity, 0);

    /// <param name="order">The order of the matrix.</param>
    /// <param name="wanted">How many pairs must converge.</param>
    /// <param name="tolerance">The largest residual |A x - value x| allowed, as a share of the largest eigenvalue.</param>
    /// <param name="guess">Columns that nearly span the answer; any number, of any scale.</param>
    public LeadingEigenSolver(int order, int wanted, double tolerance, Matrix? guess = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(wanted, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(wanted, order);
        (_order, _wanted, _tolerance, _width) = (order, wanted, tolerance, Math.Min(order, WidthFor(wanted)));
        bool whole = order <= 4 * _width;
        _capacity = whole ? order : 3 * _width;
        (_projected, _values) = (new Matrix(_capacity, _capacity), new double[_width]);
        (_basis, _image, _spare) = (Rent(), Rent(), Rent());
        _pending = whole ? order : _width;
        if (whole)
        {
            Matrix.Identity(order).View.CopyTo(Block);
        }
        else
        {
            Seed(guess);
        }
    }

    public MatrixView<double> Block => View(_basis).ColumnRange(_known, _pending);

    public MatrixView<double> Product => View(_image).ColumnRange(_known, _pending);

    public bool IsDone => _pending == 0;

    /// <summary>How many products have been used.</summary>
    public int Steps { get; private set; }

    /// <summary>The wanted pairs, then the extra ones, which are only rough but make a good next guess.</summary>
    public Eigenpairs Result => new([.. _values], View(_basis).ColumnRange(0, _width).ToMatrix());

    /// <summary>The number of columns iterated: a few more than wanted, in whole vectors of the widest kernel.</summary>
    public static int WidthFor(int wanted) => (wanted + 2 + 7) & ~7;

    /// <summary>What a solver holds. Pooled arrays come in powers of two.</summary>
    public static long Bytes(long order, int wanted) =>
        3 * sizeof(double) * (long)BitOperations.RoundUpToPowerOf2((ulong)(3 * order * WidthFor(wanted)));

    /// <summary>Exactly <paramref name="wanted"/> leading pairs of a dense symmetric matrix.</summary>
    public static Eigenpairs Solve(Matrix symmetric, int wanted, double tolerance = 1e-12, Matrix? guess = null)
    {
        using var solver = new LeadingEigenSolver(symmetric.Rows, wanted, tolerance, guess);
        return solver.Run((block, product) => Gemm.Multiply(symmetric.View, block, product)).Take(wanted);
    }

    /// <summary>Iterates to the end, with <paramref name="multiply"/> writing A times its first argument to its second.</summary>
    public Eigenpairs Run(Action<MatrixView<double>, MatrixView<double>> multiply)
    {
        while (!IsDone)
        {
            multiply(Block, Product);
            Advance();
        }

        return Result;
    }

    /// <summary>Takes the product in, and either finishes or offers the next block.</summary>
    public void Advance()
    {
        int size = _known + _pending;
        Gemm.Multiply(View(_basis).ColumnRange(0, size).T, Product, _projected.View.Block(0, _known, size, _pending));
        Restart(size);
        Steps++;
        _pending = size == _order ? 0 : NextBlock();
        if (!IsDone && Steps >= MaxSteps)
        {
            throw new ArithmeticException($"The leading eigenpairs did not converge in {MaxSteps} steps.");
        }
    }

    public void Dispose()
    {
        foreach (double[] array in (ReadOnlySpan<double[]>)[_basis, _image, _spare])
        {
            if (array.Length > 0)
            {
                ArrayPool<double>.Shared.Return(array);
            }
        }

        _basis = _image = _spare = [];
    }

    private double[] Rent() => ArrayPool<double>.Shared.Rent(checked(_order * _capacity));

    private MatrixView<double> View(double[] values) => new(values, _order, _capacity);

    private void Seed(Matrix? guess)
    {
        int found = 0;
        if (guess is not null)
        {
            var given = Block.ColumnRange(0, Math.Min(guess.Columns, _width));
            guess.View.ColumnRange(0, given.Columns).CopyTo(given);
            found = Orthonormal.Extend(Block.ColumnRange(0, 0), given, _spare);
        }

        var random = new RandomStream(0, "eigenvectors");
        while (found < _width)
        {
            var rest = Block.ColumnRange(found, _width - found);
            for (int row = 0; row < _order; row++)
            {
                random.FillUniform(rest.Row(row), -1, 1);
            }

            found += Orthonormal.Extend(Block.ColumnRange(0, found), rest, _spare);
        }
    }

    /// <summary>Shrinks the basis to the Ritz vectors and the directions in which they last moved.</summary>
    private void Restart(int size)
    {
        using var temporaries = Temporaries.Open();
        var values = temporaries.Vector(size);
        var ritz = temporaries.Matrix(size, size);
        SymmetricEigen.Decompose(_projected.View.Block(0, 0, size, size), values, ritz);
        values[.._width].CopyTo(_values);

        // In Ritz coordinates the former vectors are rows of the eigenvectors; what they hold beyond the new ones is the move.
        int others = size - _width;
        var moves = temporaries.Copy(ritz.Block(0, _width, size == _order ? 0 : _width, others).T);
        int kept = others == 0 ? 0 : Orthonormal.Extend(moves.ColumnRange(0, 0), moves, _spare);
        var directions = moves.ColumnRange(0, kept);
        _known = _width + kept;

        var rotation = temporaries.Matrix(size, _known);
        ritz.ColumnRange(0, _width).CopyTo(rotation.ColumnRange(0, _width));
        Gemm.Multiply(ritz.ColumnRange(_width, others), directions, rotation.ColumnRange(_width, kept));
        Rotate(ref _basis, rotation);
        Rotate(ref _image, rotation);

        _projected.View.Clear();
        for (int k = 0; k < _width; k++)
        {
            _projected[k, k] = _values[k];
        }

        var weighted = temporaries.Copy(directions.T);
        weighted.ScaleColumns(values[_width..]);
        Gemm.Multiply(weighted, directions, _projected.View.Block(_width, _width, kept, kept));
    }

    private void Rotate(ref double[] values, MatrixView<double> rotation)
    {
        Gemm.Multiply(
            View(values).ColumnRange(0, rotation.Rows),
            rotation,
            View(_spare).ColumnRange(0, rotation.Columns)
        );
        (values, _spare) = (_spare, values);
    }

    /// <summary>Offers the residuals as the next block, and returns their count: 0 when the wanted ones are small.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int NextBlock()
    {
        MatrixView<double> basis = View(_basis),
            image = View(_image),
            residuals = basis.ColumnRange(_known, _width);
        double[] values = _values;
        for (int row = 0; row < _order; row++)
        {
            Span<double> x = basis.Row(row),
                ax = image.Row(row),
                r = residuals.Row(row);
            for (int j = 0; j < values.Length; j++)
            {
                r[j] = ax[j] - (values[j] * x[j]);
            }
        }

        using var temporaries = Temporaries.Open();
        var squares = temporaries.Vector(_wanted);
        residuals.ColumnRange(0, _wanted).AddColumnSquares(squares);
        double residual = Math.Sqrt(squares[Ranking.IndexOfGreatest(squares)]);
        _least = residual < 0.9 * _least.Residual ? (residual, Steps) : _least;
        double allowed = _tolerance * values[0] * (Steps - _least.Step < StalledSteps ? 1 : StalledSlack);
        return residual <= allowed ? 0 : Orthonormal.Extend(basis.ColumnRange(0, _known), residuals, _spare);
    }
}
