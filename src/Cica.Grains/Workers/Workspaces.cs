using Cica.Numerics;
using Microsoft.Extensions.Hosting;

namespace Cica.Grains;

/// <summary>The jobs that this silo is working on.</summary>
internal sealed class Workspaces(
    IStore store,
    ComputePool pool,
    GarbageLimit garbage,
    IHostApplicationLifetime lifetime
)
{
    /// <summary>Enough ended jobs are remembered to turn away the calls that were still on their way.</summary>
    private const int EndedJobsKept = 256;

    private readonly Dictionary<string, (Lazy<Workspace> Workspace, CancellationTokenSource End)> _open = [];
    private readonly Queue<string> _ended = [];
    private readonly Lock _lock = new();
    private int _releases;

    public Workspace this[string job]
    {
        get
        {
            (Lazy<Workspace> Workspace, CancellationTokenSource End) entry;
            lock (_lock)
            {
                if (!_open.TryGetValue(job, out entry))
                {
                    if (_ended.Contains(job))
                    {
                        throw new OperationCanceledException($"Job {job} has ended.");
                    }

                    var end = CancellationTokenSource.CreateLinkedTokenSource(lifetime.ApplicationStopping);
                    var ended = end.Token;
                    _open[job] = entry = (new(() => new Workspace(job, store, pool, garbage, ended)), end);
                }
            }

            return entry.Workspace.Value;
        }
    }

    /// <summary>Stops the job's work on this silo and lets go of its data.</summary>
    public void Release(string job)
    {
        CancellationTokenSource? end;
        lock (_lock)
        {
            end = _open.Remove(job, out var entry) ? entry.End : null;
            _ended.Enqueue(job);
            if (_ended.Count > EndedJobsKept)
            {
                _ended.Dequeue();
            }
        }

        end?.Cancel();
        end?.Dispose();
        if (end is not null && store.IsDurable)
        {
            _ = ReturnMemoryAsync();
        }
    }

    /// <summary>An idle silo allocates nothing, so nothing else would make it collect a job's matrices and unmap its subjects.</summary>
    private async Task ReturnMemoryAsync()
    {
        int release = Interlocked.Increment(ref _releases);
        await Task.Delay(TimeSpan.FromSeconds(1)).ConfigureAwait(false);
        if (release == _releases && pool.Pending == 0)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }
}
