using Cica.Contracts;
using Cica.Methods;

namespace Cica.Grains;

/// <summary>
/// Sends one job's calls to the silos, and again when a silo dies. Work that may run anywhere goes to whichever silo
/// has room next, so fast silos and new ones take their share. Used from the job's own scheduler alone.
/// </summary>
internal sealed class Dispatcher(string job, StudyShape study, Fleet fleet, CancellationToken cancellation)
{
    /// <summary>A few calls in hand keep a thread busy across the network's delay, and while the coordinator's silo computes.</summary>
    private const int CallsPerThread = 4;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    private readonly Dictionary<SiloAddress, Lane> _lanes = [];
    private readonly LinkedList<(TaskCompletionSource Turn, SiloAddress? Near)> _waiting = [];
    private (SiloAddress[] Silos, SiloAddress[] Owners) _placement = ([], []);

    public IGrainFactory Grains => fleet.Grains;

    /// <summary>The silo of each slice.</summary>
    public SiloAddress[] Owners
    {
        get
        {
            var silos = fleet.Silos;
            _placement = silos == _placement.Silos ? _placement : (silos, Fleet.Place(study, silos));
            return _placement.Owners;
        }
    }

    public Task<T> ToSubjectAsync<T>(int slice, Func<ISubjectGrain, Task<T>> call) =>
        ToSiloAsync(() => Owners[slice], () => call(Grains.GetGrain<ISubjectGrain>($"{job}/{slice}")));

    public Task<T> ToWorkerAsync<T>(Func<IWorkerGrain, Task<T>> call) =>
        ToFreeSiloAsync(silo => call(fleet.Worker(silo)));

    /// <summary>Calls at once, however busy the silo is.</summary>
    public Task<T> ToSiloAsync<T>(Func<SiloAddress> silo, Func<Task<T>> call) =>
        Retry.RunAsync(() => Fleet.OnAsync(silo(), call), Patience, cancellation);

    /// <param name="call">Given the silo that is to take it.</param>
    /// <param name="near">The silo that would do it best. Another takes it rather than stand idle.</param>
    public Task<T> ToFreeSiloAsync<T>(Func<SiloAddress, Task<T>> call, SiloAddress? near = null) =>
        Retry.RunAsync(
            async () =>
            {
                Lane? lane;
                while ((lane = FreeLane(near)) is null)
                {
                    var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
                    _waiting.AddLast((turn, near));
                    await turn.Task.WaitAsync(cancellation);
                }

                lane.Calls++;
                try
                {
                    if (lane.Threads == 0)
                    {
                        lane.Threads = (await fleet.Worker(lane.Silo).DescribeAsync()).Threads;
                    }

                    WakeNext();
                    return await Fleet.OnAsync(lane.Silo, () => call(lane.Silo));
                }
                finally
                {
                    lane.Calls--;
                    WakeNext();
                }
            },
            Patience,
            cancellation
        );

    private void WakeNext()
    {
        if (_waiting.First is not { } first || FreeLane(null) is not { } lane)
        {
            return;
        }

        var next = first;
        while (next?.Value.Near is { } near && !near.Equals(lane.Silo))
        {
            next = next.Next;
        }

        _waiting.Remove(next ??= first);
        next.Value.Turn.SetResult();
    }

    private Lane? FreeLane(SiloAddress? near)
    {
        Lane? best = null;
        foreach (var silo in fleet.Silos)
        {
            var lane = _lanes.TryGetValue(silo, out var known) ? known : _lanes[silo] = new Lane(silo);
            if (lane.Load < CallsPerThread && silo.Equals(near))
            {
                return lane;
            }

            best = lane.Load < (best?.Load ?? CallsPerThread) ? lane : best;
        }

        return best;
    }

    private sealed class Lane(SiloAddress silo)
    {
        public SiloAddress Silo => silo;

        /// <summary>0 until the silo has been asked.</summary>
        public int Threads { get; set; }

        public int Calls { get; set; }

        public double Load => (double)Calls / Math.Max(1, Threads);
    }
}
