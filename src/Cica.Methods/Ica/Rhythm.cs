using Cica.Numerics;

namespace Cica.Methods.Ica;

/// <summary>The strongest frequency of a time course c, which is about cos(2 pi Bin t / T + Phase).</summary>
/// <param name="Bin">Cycles in the whole scan.</param>
/// <param name="Phase">In radians. A component's sign is arbitrary, so only the phase modulo pi counts.</param>
/// <param name="PowerShare">The bin's share of the power in bins 1 to T / 2.</param>
public sealed record Rhythm(int Bin, double Phase, double PowerShare)
{
    /// <summary>The rhythm of each column of a time-by-components matrix.</summary>
    public static IReadOnlyList<Rhythm> Of(Matrix timeCourses)
    {
        ArgumentNullException.ThrowIfNull(timeCourses);
        var (real, imaginary) = new Fourier(timeCourses.Rows).Transform(timeCourses);
        return [.. Enumerable.Range(0, timeCourses.Columns).Select(OfColumn)];

        Rhythm OfColumn(int k)
        {
            double[] power = [.. real.Column(k).Zip(imaginary.Column(k), (x, y) => (x * x) + (y * y)).Skip(1)];
            int bin = 1 + Ranking.IndexOfGreatest(power);
            return new Rhythm(bin, Math.Atan2(imaginary[bin, k], real[bin, k]), power[bin - 1] / power.Sum());
        }
    }
}
