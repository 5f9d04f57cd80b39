using System.Collections;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cica.Numerics;

namespace Cica.Formats;

/// <summary>Which variables of a scan are finite throughout, and which of those vary.</summary>
internal sealed record Screening(BitArray Finite, BitArray Varying)
{
    /// <summary>Screens samples. If they are only the <paramref name="held"/> variables, the others count as constant.</summary>
    public static Screening Of(Samples samples, BitArray? held) =>
        samples.IsSingle ? Of<float>(samples, held) : Of<double>(samples, held);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Screening Of<T>(Samples samples, BitArray? held)
        where T : unmanaged, INumber<T>
    {
        var (least, most) = (new T[samples.Variables], new T[samples.Variables]);
        Array.Fill(least, T.CreateTruncating(double.PositiveInfinity));
        Array.Fill(most, T.CreateTruncating(double.NegativeInfinity));
        samples.CopyBytes(frame => Extend(MemoryMarshal.Cast<byte, T>(frame), least, most));
        int count = held?.Length ?? samples.Variables;
        var (finite, varying) = (new BitArray(count, true), new BitArray(count));
        for (int i = 0, column = 0; i < count; i++)
        {
            if (held is null || held[i])
            {
                finite[i] = T.IsFinite(least[column]) && T.IsFinite(most[column]);
                varying[i] = finite[i] && least[column] < most[column];
                column++;
            }
        }

        return new(finite, varying);
    }

    // Min and Max pass NaN on, so the two extremes tell everything.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Extend<T>(ReadOnlySpan<T> frame, Span<T> least, Span<T> most)
        where T : unmanaged, INumber<T>
    {
        var values = MemoryMarshal.Cast<T, Vector<T>>(frame);
        Span<Vector<T>> low = MemoryMarshal.Cast<T, Vector<T>>(least),
            high = MemoryMarshal.Cast<T, Vector<T>>(most);
        for (int i = 0; i < values.Length; i++)
        {
            (low[i], high[i]) = (Vector.Min(low[i], values[i]), Vector.Max(high[i], values[i]));
        }

        for (int i = values.Length * Vector<T>.Count; i < frame.Length; i++)
        {
            (least[i], most[i]) = (T.Min(least[i], frame[i]), T.Max(most[i], frame[i]));
        }
    }
}
