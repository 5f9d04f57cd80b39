using System.Buffers;

namespace Cica.Numerics;

/// <summary>Pooled room for a panel of some time points.</summary>
internal readonly struct PanelBuffer<T>(int times) : IDisposable
    where T : unmanaged
{
    // Rows a power of two apart would all fall into the same sets of the cache.
    private const int Stride = CenteredSamples.PanelWidth + 16;

    private readonly T[] _values = ArrayPool<T>.Shared.Rent(times * Stride);

    public MatrixView<T> View => new(_values, times, Stride);

    public void Dispose() => ArrayPool<T>.Shared.Return(_values);
}
