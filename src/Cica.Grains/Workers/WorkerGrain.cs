using Cica.Contracts;
using Cica.Methods;
using Cica.Numerics;
using Orleans.Concurrency;

namespace Cica.Grains;

/// <summary>One silo, as the coordinators see it. Its key is the silo's address.</summary>
[Alias("cica.worker")]
internal interface IWorkerGrain : IGrainWithStringKey
{
    [Alias("describe")]
    Task<SiloInfo> DescribeAsync();

    [Alias("run")]
    [ResponseTimeout(SiloServices.LongCall)]
    Task<Parcel<object?>> RunAsync(string job, Parcel<Step> step);

    /// <inheritdoc cref="LongCalls"/>
    [Alias("served")]
    Task<Guid[]> ListServedAsync();

    [Alias("release")]
    Task ReleaseAsync(string job);
}

[Reentrant, OnNamedSilo]
[GrainType("cica.worker")]
internal sealed class WorkerGrain(
    Workspaces workspaces,
    ComputePool pool,
    ComputeOptions options,
    LongCalls calls,
    ILocalSiloDetails silo
) : Grain, IWorkerGrain
{
    public Task<SiloInfo> DescribeAsync() =>
        Task.FromResult(
            new SiloInfo(
                silo.SiloAddress.Endpoint.ToString(),
                Product.Version,
                options.Threads,
                options.MemoryBytes,
                pool.Pending
            )
            {
                CompletedWork = Telemetry.Work.Value,
                HeapBytes = GC.GetTotalMemory(forceFullCollection: false),
                Waves = Telemetry.Waves.Value,
                MessagesSent = Telemetry.Messages.Value,
                BytesSent = Telemetry.Bytes.Value,
            }
        );

    public Task<Parcel<object?>> RunAsync(string job, Parcel<Step> step) => workspaces[job].RunAsync(step);

    public Task<Guid[]> ListServedAsync() => Task.FromResult(calls.Serving);

    public Task ReleaseAsync(string job)
    {
        workspaces.Release(job);
        return Task.CompletedTask;
    }
}
