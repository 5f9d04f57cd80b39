using System.Numerics;
using System.Runtime.InteropServices;

namespace Cica.Numerics;

/// <summary>
/// Small temporaries from a stack that each thread owns, so that inner loops leave no garbage. They start as zeros, and
/// are good until the scope is disposed. Only the innermost open scope may be asked for more.
/// </summary>
internal readonly ref struct Temporaries
{
    /// <summary>Enough for a direct solve of order 340. Work on larger matrices dwarfs their allocation.</summary>
    private const int Capacity = 3 << 16;

    [ThreadStatic]
    private static Room? t_room;

    private readonly Room _room;
    private readonly int _mark;

    private Temporaries(Room room)
    {
        _room = room;
        _mark = room.Used;
    }

    public static Temporaries Open() => new(t_room ??= new Room());

    public MatrixView<double> Matrix(int rows, int columns)
    {
        var view = Take(rows, columns);
        view.Values.AsSpan(view.Offset, rows * columns).Clear();
        return view;
    }

    public Span<double> Vector(int length) => Matrix(1, length).Row(0);

    /// <summary>Unlike the others, these start as anything.</summary>
    public Span<Vector<T>> Lanes<T>(int length)
        where T : unmanaged => MemoryMarshal.Cast<double, Vector<T>>(Take(1, length * Vector<double>.Count).Row(0));

    public MatrixView<double> Copy(MatrixView<double> source)
    {
        var copy = Matrix(source.Rows, source.Columns);
        source.CopyTo(copy);
        return copy;
    }

    /// <summary>A B.</summary>
    public MatrixView<double> Multiply(MatrixView<double> a, MatrixView<double> b)
    {
        var product = Matrix(a.Rows, b.Columns);
        Gemm.Add(1.0, a, b, product);
        return product;
    }

    public void Dispose() => _room.Used = _mark;

    private MatrixView<double> Take(int rows, int columns)
    {
        int length = checked(rows * columns);
        if (length > Capacity - _room.Used)
        {
            return new Matrix(rows, columns);
        }

        var view = new MatrixView<double>(_room.Values, _room.Used, rows, columns);
        _room.Used += length;
        return view;
    }

    private sealed class Room
    {
        public double[] Values { get; } = GC.AllocateUninitializedArray<double>(Capacity);

        public int Used { get; set; }
    }
}
