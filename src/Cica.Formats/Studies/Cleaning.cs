using System.Numerics;
using Cica.Numerics;

namespace Cica.Formats;

/// <summary>
/// Regresses confounds and a linear trend out of every variable, in one least-squares fit, so that neither brings the
/// other back. Each variable keeps its mean.
/// </summary>
internal sealed class Cleaning
{
    /// <summary>Variables are cleaned in blocks of this many, so that a scan is never held in doubles.</summary>
    private const int Block = 1024;

    private readonly Matrix[] _bases;
    private readonly Confounds[]? _confounds;

    private Cleaning(Matrix[] bases, Confounds[]? confounds) => (_bases, _confounds) = (bases, confounds);

    /// <summary>Reads and checks every scan's confounds. Null if there is nothing to regress out.</summary>
    public static Cleaning? Plan(Scan[] scans, StudyOptions options, LoadLog log)
    {
        var confounds = Confounds.Read(scans, options);
        string?[] steps =
        [
            options.DropFirst > 0 ? $"dropped the first {Phrase.Count(options.DropFirst, "time point")}" : null,
            options.Detrend ? "removed a linear trend" : null,
            confounds is null ? null : $"regressed out {Phrase.List(confounds[0].Names)}",
        ];
        if (steps.Any(step => step is not null))
        {
            log.Notes.Add($"In each scan: {string.Join("; ", steps.OfType<string>())}.");
        }

        return confounds is null && !options.Detrend
            ? null
            : new([.. scans.Select((scan, i) => Basis(scan, confounds?[i], options))], confounds);
    }

    /// <summary>Runs one after another, each with its variables' means removed: runs differ in baseline.</summary>
    public static Samples Join(string id, Samples[] runs)
    {
        static Matrix Constant(int times) => Matrix.Create(times, 1, (_, _) => 1 / Math.Sqrt(times));
        Limits.Count(id, runs.Sum(run => (long)run.Times), runs[0].Variables);
        Matrix[] bases = Array.ConvertAll(runs, run => Constant(run.Times));
        return Array.TrueForAll(runs, run => run.IsSingle)
            ? Residuals<float>(runs, bases)
            : Residuals<double>(runs, bases);
    }

    public Samples Apply(int scan, Samples samples) =>
        samples.IsSingle ? Residuals<float>([samples], [_bases[scan]]) : Residuals<double>([samples], [_bases[scan]]);

    public IEnumerable<InputFile> Inputs(int scan) => _confounds is null ? [] : [_confounds[scan].File];

    /// <summary>Orthonormal columns that span the centred regressors.</summary>
    private static Matrix Basis(Scan scan, Confounds? confounds, StudyOptions options)
    {
        int times = scan.Times - options.DropFirst;
        var columns = new List<double[]>(confounds?.Columns ?? []);
        if (options.Detrend)
        {
            columns.Add([.. Enumerable.Range(0, times).Select(time => (double)time)]);
        }

        var basis = Matrix.FromColumns([
            .. columns.Select(column => column.Min() < column.Max() ? Descriptive.Centered(column) : new double[times]),
        ]);
        int rank = Orthonormal.Extend(basis.View.ColumnRange(0, 0), basis, new double[basis.Values.Length]);
        return rank < times - 1
            ? basis.FirstColumns(rank)
            : throw new InputException(
                $"{scan.Label}: {Phrase.Count(columns.Count, "regressor")} would leave nothing of {times} time points. "
                    + "Name fewer columns with --confounds."
            );
    }

    private static Samples Residuals<T>(Samples[] runs, Matrix[] bases)
        where T : unmanaged, INumber<T>
    {
        int variables = runs[0].Variables,
            start = 0;
        var values = LargeArray.Uninitialized<T>(runs.Sum(run => run.Times) * variables);
        foreach (var (run, basis) in runs.Zip(bases))
        {
            var buffer = new double[run.Times * Math.Min(Block, variables)];
            for (int first = 0; first < variables; first += Block)
            {
                var block = new MatrixView<double>(buffer, run.Times, Math.Min(Block, variables - first));
                for (int time = 0; time < run.Times; time++)
                {
                    run.Read(time, first, block.Row(time));
                }

                Gemm.Add(-1.0, basis.View, Dense.Multiply(basis.T, block).View, block);
                for (int time = 0; time < run.Times; time++)
                {
                    Precision.Convert<double, T>(
                        block.Row(time),
                        values.AsSpan(((start + time) * variables) + first, block.Columns)
                    );
                }
            }

            start += run.Times;
        }

        return ScanReader.Wrap(values, start);
    }
}
