namespace Cica.Grains;

/// <summary>
/// Fails this silo's calls for a job's work when any silo dies, so that the coordinator sends them again. Orleans fails
/// only those addressed to the dead silo; one that was forwarded there would wait out its timeout of days.
/// </summary>
internal sealed class LostCallFilter(IServiceProvider services) : IOutgoingGrainCallFilter, ISiloStatusListener
{
    private static readonly Type[] Workers =
    [
        typeof(IWorkerGrain),
        typeof(ISubjectGrain),
        typeof(IClusterGrain),
        typeof(IShareGrain),
    ];

    private TaskCompletionSource _nextDeath = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _subscribed;

    public Task Invoke(IOutgoingGrainCallContext context) =>
        Workers.Contains(context.InterfaceMethod?.DeclaringType) ? WatchAsync(context) : context.Invoke();

    public void SiloStatusChangeNotification(SiloAddress updatedSilo, SiloStatus status)
    {
        if (status == SiloStatus.Dead)
        {
            Interlocked.Exchange(ref _nextDeath, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        }
    }

    private async Task WatchAsync(IOutgoingGrainCallContext context)
    {
        // The oracle cannot be injected, since it makes grain calls itself.
        if (Interlocked.Exchange(ref _subscribed, 1) == 0)
        {
            ((ISiloStatusOracle)services.GetService(typeof(ISiloStatusOracle))!).SubscribeToSiloStatusEvents(this);
        }

        Task death = _nextDeath.Task;
        Task call = context.Invoke();
        if (await Task.WhenAny(call, death) != call)
        {
            throw new SiloUnavailableException("A silo died during this call.");
        }

        await call;
    }
}
