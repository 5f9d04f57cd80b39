using System.Buffers;

namespace Cica.Numerics;

/// <summary>A matrix of either precision on loan from the shared pool. Its entries start as anything.</summary>
internal readonly struct PooledMatrix<T>(int rows, int columns) : IDisposable
    where T : unmanaged
{
    public MatrixView<T> View { get; } = new(ArrayPool<T>.Shared.Rent(checked(rows * columns)), rows, columns);

    /// <summary>The entries, row by row.</summary>
    public Span<T> Values => View.Values.AsSpan(0, View.Rows * View.Columns);

    public void Dispose() => ArrayPool<T>.Shared.Return(View.Values);
}
