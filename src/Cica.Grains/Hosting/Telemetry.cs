using System.Diagnostics.Metrics;
using Cica.Contracts;
using Cica.Numerics;

namespace Cica.Grains;

/// <summary>The instruments of the meter <c>Cica</c>. The totals are the process's, since it started.</summary>
internal static class Telemetry
{
    private static readonly Meter Meter = new("Cica");
    private static readonly Counter<long> Jobs = Meter.CreateCounter<long>(
        "cica.jobs",
        "{job}",
        "Jobs that have ended, by command and state."
    );
    private static readonly Histogram<double> JobDuration = Meter.CreateHistogram<double>(
        "cica.job.duration",
        "s",
        "From acceptance to the end."
    );
    private static readonly UpDownCounter<long> Pending = Meter.CreateUpDownCounter<long>(
        "cica.compute.pending",
        "{piece}",
        "Work running or waiting."
    );

    public static Total Work { get; } = new("cica.compute.completed", "{piece}", "Work that this silo has computed.");

    public static Total Waves { get; } = new("cica.waves", "{wave}", "Waves that coordinators on this silo have run.");

    public static Total Messages { get; } =
        new("cica.messages", "{message}", "Requests and answers with data, sent to other silos.");

    public static Total Bytes { get; } = new("cica.messages.size", "By", "The data in them.");

    public static void Ended(JobStatus job)
    {
        KeyValuePair<string, object?> command = new("command", job.Command),
            state = new("state", job.State.ToString());
        Jobs.Add(1, command, state);
        JobDuration.Record((job.Ended - job.Submitted)?.TotalSeconds ?? 0, command, state);
    }

    public static async Task<T> MeasureAsync<T>(ComputePool pool, Func<T> work, CancellationToken cancellation)
    {
        Pending.Add(1);
        try
        {
            return await pool.RunAsync(work, cancellation).ConfigureAwait(false);
        }
        finally
        {
            Pending.Add(-1);
            Work.Add(1);
        }
    }

    /// <summary>A counter whose value <c>cica jobs silos</c> can read too.</summary>
    internal sealed class Total
    {
        private long _value;

        public Total(string name, string unit, string description) =>
            Meter.CreateObservableCounter(name, () => Value, unit, description);

        public long Value => Interlocked.Read(ref _value);

        public void Add(long amount) => Interlocked.Add(ref _value, amount);
    }
}
