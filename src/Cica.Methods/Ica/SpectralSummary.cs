using Cica.Numerics;

namespace Cica.Methods.Ica;

/// <summary>Shows periodic artefacts: at each frequency, how far the voxels' amplitudes stand above their own medians.</summary>
internal static class SpectralSummary
{
    private const int PanelWidth = 1024;

    public static double[] Levels { get; } = [.. Enumerable.Range(10, 11).Select(step => step / 20.0)];

    /// <summary>A row for each of the <see cref="Levels"/> of quantile, and a column for each bin from 0 to T / 2.</summary>
    public static Matrix Of(Samples samples, int[] variables)
    {
        var fourier = new Fourier(samples.Times);
        double[][] voxels =
        [
            .. Compute
                .Map((variables.Length + PanelWidth - 1) / PanelWidth, panel =>
                    Amplitudes(samples, fourier, [.. variables.Skip(panel * PanelWidth).Take(PanelWidth)])
                )
                .SelectMany(panel => panel),
        ];
        return Matrix.FromColumns(Compute.Map((samples.Times / 2) + 1, bin =>
            {
                double[] sorted = Array.ConvertAll(voxels, amplitudes => amplitudes[bin]);
                Array.Sort(sorted);
                return Array.ConvertAll(Levels, level =>
                    sorted.Length > 0 ? Descriptive.Quantile(sorted, level) : double.NaN
                );
            }));
    }

    /// <summary>Each variable's amplitudes over their median. One with no median to divide by is left out.</summary>
    private static List<double[]> Amplitudes(Samples samples, Fourier fourier, int[] variables)
    {
        var series = new Matrix(samples.Times, variables.Length);
        for (int time = 0; time < samples.Times; time++)
        {
            samples.Read(time, variables, series.Row(time));
        }

        var power = fourier.Power(series);
        var result = new List<double[]>();
        for (int column = 0; column < variables.Length; column++)
        {
            double[] amplitudes = Array.ConvertAll(power.Column(column), Math.Sqrt);
            if (Descriptive.Quantile([.. amplitudes.Order()], 0.5) is > 0 and var median)
            {
                result.Add(Array.ConvertAll(amplitudes, amplitude => amplitude / median));
            }
        }

        return result;
    }
}
