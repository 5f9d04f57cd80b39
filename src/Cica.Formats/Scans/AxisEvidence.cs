using Cica.Numerics;

namespace Cica.Formats;

/// <summary>
/// What the values of matrices say about which axis is time. Series are smooth along time, and subjects share their
/// correlations along the variables. Voxels are smooth too, and a task gives subjects a shared course in time, so either
/// sign alone may mislead; where the two disagree, there is no verdict.
/// </summary>
internal sealed record AxisEvidence(Layout? Verdict, string Reason)
{
    private const int MostSubjects = 12;

    /// <summary>The lag-one correlation along time exceeds that along the other axis by at least this.</summary>
    private const double SmootherBy = 0.15;

    /// <summary>A sign counts only if it is so many standard errors from nothing.</summary>
    private const double StandardErrors = 5;

    private const double LeastSharing = 0.02;

    /// <summary>The variables share their correlations so many times as strongly as the time points do.</summary>
    private const double SharingRatio = 3;

    /// <summary>An axis this long may be voxels, whose smoothness alone says nothing.</summary>
    private const int Voxels = 5000;

    public static AxisEvidence Of(MatrixScan[] scans)
    {
        int count = Math.Min(scans.Length, MostSubjects);
        Matrix[] blocks = Compute.Map(count, i => scans[i * scans.Length / count].Peek());
        int height = blocks.Min(block => block.Rows);
        int width = blocks.Min(block => block.Columns);
        var signs = Compute.Map(count, i =>
        {
            var block = Centred(blocks[i], height, width);
            return (Rows: Signs.Of(block.Clone()), Columns: Signs.Of(block.Transpose()));
        });
        Signs[] rows = Array.ConvertAll(signs, subject => subject.Rows);
        Signs[] columns = Array.ConvertAll(signs, subject => subject.Columns);

        var bySmoothness = BySmoothness(rows, columns, values: count * height * width);
        var bySharing = BySharing(rows, columns);
        int smoothLength = bySmoothness == Layout.TimeByVariables ? scans[0].Rows : scans[0].Columns;
        if (smoothLength >= Voxels && bySmoothness != bySharing)
        {
            bySmoothness = null;
        }

        if (bySmoothness is not null && bySharing is not null && bySmoothness != bySharing)
        {
            return new(null, "");
        }

        bool rowsAreTime = (bySmoothness ?? bySharing) == Layout.TimeByVariables;
        string?[] reasons =
        [
            bySmoothness is null
                ? null
                : $"the values are smooth from one {(rowsAreTime ? "row" : "column")} to the next",
            bySharing is null
                ? null
                : $"the subjects share the correlations among their {(rowsAreTime ? "columns" : "rows")}",
        ];
        return new(bySmoothness ?? bySharing, string.Join(" and ", reasons.OfType<string>()));
    }

    private static Layout? BySmoothness(Signs[] rows, Signs[] columns, int values)
    {
        double down = rows.Average(signs => signs.Smoothness);
        double across = columns.Average(signs => signs.Smoothness);
        double margin = Math.Max(SmootherBy, StandardErrors * Math.Sqrt(2.0 / values));
        return down > Math.Max(across, 0) + margin ? Layout.TimeByVariables
            : across > Math.Max(down, 0) + margin ? Layout.VariablesByTime
            : null;
    }

    private static Layout? BySharing(Signs[] rows, Signs[] columns)
    {
        if (rows.Length < 2)
        {
            return null;
        }

        double amongRows = Sharing(rows);
        double amongColumns = Sharing(columns);
        return Outweighs(amongRows, rows, amongColumns) ? Layout.VariablesByTime
            : Outweighs(amongColumns, columns, amongRows) ? Layout.TimeByVariables
            : null;
    }

    private static bool Outweighs(double sharing, Signs[] own, double other)
    {
        double pairs = own.Length * (own.Length - 1) / 2.0;
        double standardError = 1 / Math.Sqrt(pairs * own[0].Pattern.Length);
        return sharing > Math.Max(LeastSharing, StandardErrors * standardError) && sharing > SharingRatio * other;
    }

    /// <summary>The mean, over all pairs of subjects, of the correlation between their patterns.</summary>
    private static double Sharing(Signs[] subjects)
    {
        var sum = new double[subjects[0].Pattern.Length];
        double own = 0;
        foreach (var subject in subjects)
        {
            Level1.AddScaled(sum, 1, subject.Pattern);
            own += Level1.Dot(subject.Pattern, subject.Pattern);
        }

        return (Level1.Dot(sum, sum) - own) / (subjects.Length * (subjects.Length - 1));
    }

    /// <summary>Without the means of rows and of columns, since either may be baselines.</summary>
    private static Matrix Centred(Matrix block, int height, int width)
    {
        var centred = new Matrix(height, width);
        for (int row = 0; row < height; row++)
        {
            block.Row(row)[..width].CopyTo(centred.Row(row));
        }

        foreach (ref double value in centred.Values.AsSpan())
        {
            value = double.IsFinite(value) ? value : 0;
        }

        centred.CenterColumns();
        centred.CenterRows();
        return centred;
    }

    private static void Normalize(Span<double> values)
    {
        double length = Math.Sqrt(Level1.Dot(values, values));
        Level1.Scale(values, double.IsNormal(length) ? 1 / length : 0);
    }

    /// <summary>The correlations among the lines along one axis of one subject.</summary>
    /// <param name="Smoothness">The mean correlation of neighbouring lines.</param>
    /// <param name="Pattern">The correlations less their mean at each lag, which any smooth series has; of length 1.</param>
    private sealed record Signs(double Smoothness, double[] Pattern)
    {
        /// <summary>Lines further apart add little to the pattern but time.</summary>
        private const int LongestLag = 32;

        public static Signs Of(Matrix lines)
        {
            for (int line = 0; line < lines.Rows; line++)
            {
                Normalize(lines.Row(line));
            }

            var pattern = new List<double>();
            double smoothness = 0;
            for (int lag = 1; lag < Math.Min(lines.Rows, LongestLag); lag++)
            {
                var correlations = new double[lines.Rows - lag];
                for (int line = 0; line < correlations.Length; line++)
                {
                    correlations[line] = Level1.Dot(lines.Row(line), lines.Row(line + lag));
                }

                smoothness = lag == 1 ? Level1.Sum(correlations) / correlations.Length : smoothness;
                pattern.AddRange(Descriptive.Centered(correlations));
            }

            double[] values = [.. pattern];
            Normalize(values);
            return new(smoothness, values);
        }
    }
}
