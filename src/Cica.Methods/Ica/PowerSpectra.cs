using Cica.Numerics;

namespace Cica.Methods.Ica;

/// <summary>How the power of time courses is spread over frequencies.</summary>
internal static class PowerSpectra
{
    /// <summary>Each column's share of its power in bins 1 to T / 2.</summary>
    public static Matrix Of(Matrix timeCourses)
    {
        var power = new Fourier(timeCourses.Rows).Power(timeCourses);
        var shares = power.View.RowRange(1, power.Rows - 1).ToMatrix();
        shares.ScaleColumns([.. shares.ColumnMeans().Select(mean => 1 / (mean * shares.Rows))]);
        return shares;
    }
}
