using Cica.Methods;

namespace Cica.Grains;

/// <summary>
/// Sends one job's calls to the silos, and again when a silo dies. Work that may run anywhere goes to whichever silo
/// has room next, so fast silos and new ones take their share. Used from the job's own scheduler alone.
/// </summary>
internal sealed class Dispatcher(string job, StudyShape study, Fleet fleet, CancellationToken cancellation)
{
    /// <summary>One call computing and one waiting keep a thread busy across the network's delay.</summary>
    private const int CallsPerThread = 2;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    private readonly Dictionary<SiloAddress, Lane> _lanes = [];
    private readonly Queue<TaskCompletionSource> _waiting = [];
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

    public Task<T> ToFreeSiloAsync<T>(Func<SiloAddress, Task<T>> call) =>
        Retry.RunAsync(
            async () =>
            {
                Lane? lane;
                while ((lane = FreeLane()) is null)
                {
                    var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
                    _waiting.Enqueue(turn);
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
        if (_waiting.Count > 0 && FreeLane() is not null)
        {
            _waiting.Dequeue().SetResult();
        }
    }

    private Lane? FreeLane()
    {
        Lane? best = null;
        foreach (var silo in fleet.Silos)
        {
            var lane = _lanes.TryGetValue(silo, out var known) ? known : _lanes[silo] = new Lane(silo);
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
