using System.Runtime.CompilerServices;
using Cica.Numerics;

namespace Cica.Methods.Ica;

/// <summary>The variables of a scan that ICA uses.</summary>
/// <param name="Variables">Their positions in the study, in rising order and counted from 0.</param>
/// <param name="Constant">How many of those inside the mask were left out because they never change.</param>
/// <param name="ByIntensity">Whether the automatic mask was applied. It is not where a scan has no baseline.</param>
public sealed record ScanMask(int[] Variables, int Constant, bool ByIntensity)
{
    private const double ShareOfBrightest = 0.1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static ScanMask Of(Samples samples, bool automatic)
    {
        int count = samples.Variables;
        double[] first = new double[count],
            row = new double[count],
            sums = new double[count],
            squares = new double[count];
        samples.Read(0, 0, first);
        for (int time = 1; time < samples.Times; time++)
        {
            samples.Read(time, 0, row);
            Level1.AddScaled(row, -1, first);
            Level1.AddScaled(sums, 1.0 / samples.Times, row);
            for (int v = 0; v < count; v++)
            {
                squares[v] += row[v] * row[v];
            }
        }

        double[] means = [.. first.Select((value, v) => value + sums[v])];
        double brightest = means.Max(),
            largestVariance = squares.Select((square, v) => (square / samples.Times) - (sums[v] * sums[v])).Max();

        // The means of a centred or simulated scan are noise, and would give a mask of random voxels.
        bool byIntensity = automatic && brightest > Math.Sqrt(largestVariance);
        int[] inside =
            [.. Enumerable.Range(0, count).Where(v => !byIntensity || means[v] >= ShareOfBrightest * brightest)],
            varying = Array.FindAll(inside, v => squares[v] > 0);
        return new ScanMask(varying, inside.Length - varying.Length, byIntensity);
    }
}
