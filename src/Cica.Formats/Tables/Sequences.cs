namespace Cica.Formats;

/// <summary>The shapes that clocks, counters and labels have, and that measurements lack.</summary>
internal static class Sequences
{
    /// <summary>The steps of a clock differ by this share, since its times are rounded when they are written.</summary>
    private const double Jitter = 0.03;

    public static bool AreWhole(double[] values) => Array.TrueForAll(values, double.IsInteger);

    public static bool AreDistinct(double[] values) => new HashSet<double>(values).Count == values.Length;

    public static bool IsConstant(double[] values) => Array.TrueForAll(values, value => value == values[0]);

    /// <summary>Whether the values never fall, except to start again as in a new epoch.</summary>
    public static bool Advance(double[] values) => AllSteps(values, step => step >= 0);

    /// <summary>Whether the values rise in equal steps, except to start again as in a new epoch.</summary>
    public static bool Tick(double[] values)
    {
        double first = values.Length > 2 && values[2] != values[0] ? values[1] - values[0] : 0;
        return first > 0 && AllSteps(values, step => Math.Abs(step - first) <= Jitter * first);
    }

    private static bool AllSteps(double[] values, Func<double, bool> holds)
    {
        for (int i = 1; i < values.Length; i++)
        {
            bool restarts = values[i] == values[0] && values[i - 1] > values[0];
            if (!restarts && !holds(values[i] - values[i - 1]))
            {
                return false;
            }
        }

        return true;
    }
}
