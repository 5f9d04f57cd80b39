using System.Diagnostics.Metrics;
using Cica.Contracts;
using Cica.Numerics;

namespace Cica.Grains;

/// <summary>One silo's instruments in the meter <c>Cica</c>. The totals count from the silo's start.</summary>
internal sealed class Telemetry : IDisposable
{
    private readonly Meter _meter = new("Cica");
    private readonly Counter<long> _jobs;
    private readonly Histogram<double> _jobDuration;
    private readonly UpDownCounter<long> _pending;

    public Telemetry()
    {
        _jobs = _meter.CreateCounter<long>("cica.jobs", "{job}", "Jobs that have ended, by command and state.");
        _jobDuration = _meter.CreateHistogram<double>("cica.job.duration", "s", "From acceptance to the end.");
        _pending = _meter.CreateUpDownCounter<long>("cica.compute.pending", "{piece}", "Work running or waiting.");
        Work = new(_meter, "cica.compute.completed", "{piece}", "Work that this silo has computed.");
        Waves = new(_meter, "cica.waves", "{wave}", "Waves that coordinators on this silo have run.");
        Messages = new(_meter, "cica.messages", "{message}", "Requests and answers with data, sent to other silos.");
        Bytes = new(_meter, "cica.messages.size", "By", "The data in them.");
    }

    public Total Work { get; }

    public Total Waves { get; }

    public Total Messages { get; }

    public Total Bytes { get; }

    public void Ended(JobStatus job)
    {
        KeyValuePair<string, object?> command = new("command", job.Command);
        KeyValuePair<string, object?> state = new("state", job.State.ToString());
        _jobs.Add(1, command, state);
        _jobDuration.Record((job.Ended - job.Submitted)?.TotalSeconds ?? 0, command, state);
    }

    public async Task<T> MeasureAsync<T>(ComputePool pool, Func<T> work, CancellationToken cancellation)
    {
        _pending.Add(1);
        try
        {
            return await pool.RunAsync(work, cancellation).ConfigureAwait(false);
        }
        finally
        {
            _pending.Add(-1);
            Work.Add(1);
        }
    }

    public void Dispose() => _meter.Dispose();

    /// <summary>A counter whose value <c>cica jobs silos</c> can read too.</summary>
    internal sealed class Total
    {
        private long _value;

        public Total(Meter meter, string name, string unit, string description) =>
            meter.CreateObservableCounter(name, () => Value, unit, description);

        public long Value => Interlocked.Read(ref _value);

        public void Add(long amount) => Interlocked.Add(ref _value, amount);
    }
}
