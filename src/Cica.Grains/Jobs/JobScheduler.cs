namespace Cica.Grains;

/// <summary>
/// Where an analysis runs: one task at a time, so that it needs no locks, and not on its grain's scheduler, so that the
/// coordinator always answers.
/// </summary>
internal sealed class JobScheduler
{
    private readonly TaskScheduler _exclusive = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler;

    public Task<T> StartAsync<T>(Func<Task<T>> work, CancellationToken cancellation) =>
        Task.Factory.StartNew(work, cancellation, TaskCreationOptions.None, _exclusive).Unwrap();

    public void ThrowIfElsewhere()
    {
        if (TaskScheduler.Current != _exclusive)
        {
            throw new InvalidOperationException("An analysis has left its job's scheduler, so its state is not safe.");
        }
    }
}
