using System.Numerics.Tensors;
using Cica.Numerics;

namespace Cica.Methods.Tensor;

/// <summary>The penalty 1 / D² on a standardised map, where D is how far its mean log cosh is from a Gaussian's.</summary>
internal static class GaussianPenalty
{
    private const int MaxRounds = 50;
    private const int MaxHalvings = 30;
    private const double LeastExcess = 1e-6;

    public static double Of(ReadOnlySpan<double> map) =>
        1 / Math.Pow(Math.Max(Math.Abs(Contrast.LogCosh.Excess(map)), LeastExcess), 2);

    /// <summary>|u - h|² + mu / D(u)².</summary>
    public static double Cost(double[] u, double[] h, double mu) =>
        Math.Pow(TensorPrimitives.Distance<double>(u, h), 2) + (mu * Of(u));

    /// <summary>The standardised map of least <see cref="Cost"/>, by projected gradient descent from h.</summary>
    public static double[] Minimize(double[] h, double mu)
    {
        double[] u = h,
            gradient = new double[h.Length],
            trial = new double[h.Length];
        double cost = Cost(u, h, mu);
        for (
            int round = 0;
            round < MaxRounds && Contrast.LogCosh.Excess(u) is var excess && Math.Abs(excess) >= LeastExcess;
            round++
        )
        {
            u.CopyTo(gradient, 0);
            Hyperbolic.Tanh(gradient);
            TensorPrimitives.Multiply(gradient, -2 * mu / (u.Length * Math.Pow(excess, 3)), gradient);
            Level1.AddScaled(gradient, 2, u);
            Level1.AddScaled(gradient, -2, h);
            TensorPrimitives.Subtract(gradient, Descriptive.Mean(gradient), gradient);
            Level1.AddScaled(gradient, -Level1.Dot(u, gradient) / u.Length, u);

            double before = cost;
            for (int halvings = 1; halvings <= MaxHalvings && cost == before; halvings++)
            {
                TensorPrimitives.MultiplyAdd(gradient, -Math.ScaleB(1, -halvings), u, trial);
                double[] moved = Descriptive.Standardized(trial);
                (u, cost) = Cost(moved, h, mu) is var tried && tried < cost ? (moved, tried) : (u, cost);
            }

            if (before - cost <= 1e-9 * cost)
            {
                break;
            }
        }

        return u;
    }
}
