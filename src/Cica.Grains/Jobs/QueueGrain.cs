namespace Cica.Grains;

/// <summary>Lets jobs run in the order of their arrival, as many as the memory holds. Its key is 0.</summary>
[Alias("cica.queue")]
internal interface IQueueGrain : IGrainWithIntegerKey
{
    /// <summary>Joins the queue if need be, and tells whether the job fits beside all that came before it.</summary>
    [Alias("enter")]
    Task<bool> TryEnterAsync(string job, long memoryBytes, long limitBytes);

    [Alias("leave")]
    Task LeaveAsync(string job);
}

[GrainType("cica.queue")]
internal sealed class QueueGrain(
    [PersistentState("queue", SiloServices.JobStorage)] IPersistentState<QueueGrain.Line> line
) : Grain, IQueueGrain
{
    public async Task<bool> TryEnterAsync(string job, long memoryBytes, long limitBytes)
    {
        // An embedded silo has no storage from which to read the line again.
        DelayDeactivation(TimeSpan.MaxValue);
        if (!line.State.Places.Exists(place => place.Job == job))
        {
            line.State.Places.Add(new Place(job, memoryBytes));
            await line.WriteStateAsync();
        }

        return line.State.Places.TakeWhile(place => place.Job != job).Sum(place => place.MemoryBytes) + memoryBytes
            <= limitBytes;
    }

    public Task LeaveAsync(string job) =>
        line.State.Places.RemoveAll(place => place.Job == job) > 0 ? line.WriteStateAsync() : Task.CompletedTask;

    [GenerateSerializer, Immutable, Alias("cica.queue-place")]
    internal sealed record Place([property: Id(0)] string Job, [property: Id(1)] long MemoryBytes);

    [GenerateSerializer, Alias("cica.queue-line")]
    internal sealed class Line
    {
        [Id(0)]
        public List<Place> Places { get; set; } = [];
    }
}
