namespace Cica.Numerics;

/// <summary>The discrete Fourier transform of many series of one length, as two matrix products.</summary>
internal sealed class Fourier
{
    private readonly Matrix _cosines;
    private readonly Matrix _sines;

    public Fourier(int times)
    {
        (double Sin, double Cos)[] turns =
        [
            .. Enumerable.Range(0, times).Select(t => double.SinCosPi(-2.0 * t / times)),
        ];
        _cosines = Matrix.Create((times / 2) + 1, times, (k, t) => turns[(long)k * t % times].Cos);
        _sines = Matrix.Create((times / 2) + 1, times, (k, t) => turns[(long)k * t % times].Sin);
    }

    /// <summary>The sum over t of series[t, j] exp(-2 pi i k t / T), with a row for each bin k from 0 to T / 2.</summary>
    public (Matrix Real, Matrix Imaginary) Transform(Matrix series) =>
        (Dense.Multiply(_cosines, series), Dense.Multiply(_sines, series));

    /// <summary>The squared magnitudes of <see cref="Transform"/>.</summary>
    public Matrix Power(Matrix series)
    {
        var (real, imaginary) = Transform(series);
        for (int i = 0; i < real.Values.Length; i++)
        {
            real.Values[i] = (real.Values[i] * real.Values[i]) + (imaginary.Values[i] * imaginary.Values[i]);
        }

        return real;
    }
}
