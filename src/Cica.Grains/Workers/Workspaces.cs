using Cica.Contracts;
using Cica.Methods;
using Cica.Numerics;
using Microsoft.Extensions.Hosting;

namespace Cica.Grains;

/// <summary>The runs that this silo is working on, by <see cref="RunId"/>.</summary>
internal sealed class Workspaces(
    IStore store,
    ComputePool pool,
    GarbageLimit garbage,
    Outbox outbox,
    Telemetry telemetry,
    IHostApplicationLifetime lifetime
)
{
    /// <summary>Enough ended runs are remembered to turn away the calls that were still on their way.</summary>
    private const int EndedRunsKept = 256;

    private readonly Dictionary<string, Entry> _open = [];
    private readonly Queue<string> _ended = [];
    private readonly Lock _lock = new();
    private int _releases;

    /// <summary>A workspace that <see cref="OpenAsync"/> has given before, and for which there is thus no waiting.</summary>
    public Workspace this[string run] => OpenAsync(run).GetAwaiter().GetResult();

    public Task<Workspace> OpenAsync(string run)
    {
        lock (_lock)
        {
            if (!_open.TryGetValue(run, out var entry))
            {
                entry = Open(run);
                _open[run] = entry;
            }

            return entry.Workspace;
        }
    }

    /// <summary>Stops the work of a run and of its job's other runs on this silo, and lets go of their data.</summary>
    public void Release(string run)
    {
        ReleaseOthers(run);
        End(run);
        if (store.IsDurable)
        {
            _ = ReturnMemoryAsync();
        }
    }

    /// <summary>Ends the runs of a job that <paramref name="run"/> replaces.</summary>
    public void ReleaseOthers(string run)
    {
        string[] others;
        lock (_lock)
        {
            others = [.. _open.Keys.Where(other => other != run && RunId.JobOf(other) == RunId.JobOf(run))];
        }

        Array.ForEach(others, End);
    }

    private Entry Open(string run)
    {
        if (_ended.Contains(run))
        {
            throw new OperationCanceledException($"Run {run} has ended.");
        }

        // Steps travel by the names of their fields, and another version might pass over one in silence.
        if (RunId.VersionOf(run) != Product.Version)
        {
            throw new JobException(
                $"The job runs on cica {RunId.VersionOf(run)}, but a silo has {Product.Version}. Install one version on all silos."
            )
            {
                MayPass = true,
            };
        }

        var end = CancellationTokenSource.CreateLinkedTokenSource(lifetime.ApplicationStopping);
        var ended = end.Token;
        return new Entry(store.UseAsync(() => new Workspace(run, store, pool, garbage, outbox, telemetry, ended)), end);
    }

    private void End(string run)
    {
        Entry? entry;
        lock (_lock)
        {
            _open.Remove(run, out entry);
            _ended.Enqueue(run);
            if (_ended.Count > EndedRunsKept)
            {
                _ended.Dequeue();
            }
        }

        entry?.End.Cancel();
        entry?.End.Dispose();
        outbox.Drop(run);
    }

    /// <summary>An idle silo allocates nothing, so nothing else would make it collect a job's matrices and unmap its subjects.</summary>
    private async Task ReturnMemoryAsync()
    {
        int release = Interlocked.Increment(ref _releases);
        await Task.Delay(TimeSpan.FromSeconds(1)).ConfigureAwait(false);
        if (release == _releases && pool.Pending == 0)
        {
            Collector.CollectAndShrink();
        }
    }

    private sealed record Entry(Task<Workspace> Workspace, CancellationTokenSource End);
}
