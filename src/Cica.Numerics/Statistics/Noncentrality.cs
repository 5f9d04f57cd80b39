using MathNet.Numerics;

namespace Cica.Numerics;

/// <summary>
/// 95% intervals for the noncentrality of a statistic, found by inverting its distribution (Steiger 2004). Intervals for
/// effect sizes follow from them.
/// </summary>
internal static class Noncentrality
{
    private const double Tail = 0.025;
    private const int Bisections = 44;

    /// <summary>The Poisson weights are summed over this many standard deviations on each side of their mean.</summary>
    private const int Reach = 9;

    public static (double Low, double High) OfChiSquare(double statistic, int freedom) =>
        Interval(statistic, j => SpecialFunctions.GammaLowerRegularized((freedom / 2.0) + j, statistic / 2));

    public static (double Low, double High) OfF(double f, int between, int within)
    {
        double share = between * f / ((between * f) + within);
        return Interval(between * f, j => SpecialFunctions.BetaRegularized((between / 2.0) + j, within / 2.0, share));
    }

    /// <param name="guess">Roughly the noncentrality.</param>
    /// <param name="central">The central distribution function at the statistic, with 2j more degrees of freedom.</param>
    private static (double Low, double High) Interval(double guess, Func<double, double> central) =>
        (Solve(1 - Tail, guess, central), Solve(Tail, guess, central));

    /// <summary>The noncentrality at which the distribution function, which falls with it, equals the probability.</summary>
    private static double Solve(double probability, double guess, Func<double, double> central)
    {
        if (central(0) <= probability)
        {
            return 0;
        }

        double low = 0;
        double high = guess + 1;
        while (Distribution(high, central) > probability)
        {
            low = high;
            high *= 2;
        }

        for (int step = 0; step < Bisections; step++)
        {
            double middle = (low + high) / 2;
            if (Distribution(middle, central) > probability)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return (low + high) / 2;
    }

    /// <summary>A noncentral distribution is a Poisson mixture of central ones.</summary>
    private static double Distribution(double noncentrality, Func<double, double> central)
    {
        double mean = noncentrality / 2;
        double deviation = Math.Sqrt(mean);

        // The terms change smoothly over one deviation, so four of them in each give the sum to full precision.
        double stride = Math.Max(1, Math.Floor(deviation / 4));
        double first = Math.Max(0, Math.Floor(mean - (Reach * deviation)));
        double last = mean + (Reach * (deviation + 1));
        double weights = 0;
        double sum = 0;
        for (double j = first; j <= last; j += stride)
        {
            double weight = Math.Exp((j * Math.Log(mean)) - mean - SpecialFunctions.GammaLn(j + 1));
            weights += weight;
            sum += weight * central(j);
        }

        return sum / weights;
    }
}
