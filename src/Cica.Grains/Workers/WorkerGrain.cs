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

    /// <summary>Makes the silo ready for a run, which replaces the job's earlier ones.</summary>
    /// <param name="run">The run.</param>
    /// <param name="subjects">Those that the silo will be asked about first.</param>
    [Alias("warm-up")]
    Task WarmUpAsync(string run, int[] subjects);

    [Alias("run")]
    [ResponseTimeout(SiloServices.LongCall)]
    Task<Envelope<object?>> RunAsync(string run, Envelope<Step> step);

    /// <inheritdoc cref="Outbox.Take"/>
    [Alias("take-parcel")]
    Task<byte[]> TakeEnvelopeAsync(Guid number, int offset);

    /// <inheritdoc cref="LongCalls"/>
    [Alias("served")]
    Task<Guid[]> ListServedAsync();

    [Alias("release")]
    Task ReleaseAsync(string run);
}

[Reentrant, OnNamedSilo]
[GrainType("cica.worker")]
internal sealed class WorkerGrain(
    Workspaces workspaces,
    ComputePool pool,
    ComputeOptions options,
    LongCalls calls,
    Outbox outbox,
    Telemetry telemetry,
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
                CompletedWork = telemetry.Work.Value,
                HeapBytes = GC.GetTotalMemory(forceFullCollection: false),
                Waves = telemetry.Waves.Value,
                MessagesSent = telemetry.Messages.Value,
                BytesSent = telemetry.Bytes.Value,
            }
        );

    public async Task WarmUpAsync(string run, int[] subjects)
    {
        var workspace = await workspaces.OpenAsync(run);
        workspaces.ReleaseOthers(run);
        workspace.ReadAhead(subjects);
    }

    public async Task<Envelope<object?>> RunAsync(string run, Envelope<Step> step)
    {
        var workspace = await workspaces.OpenAsync(run);
        return await workspace.RunAsync(step);
    }

    public Task<byte[]> TakeEnvelopeAsync(Guid number, int offset) => Task.FromResult(outbox.Take(number, offset));

    public Task<Guid[]> ListServedAsync() => Task.FromResult(calls.Serving);

    public Task ReleaseAsync(string run)
    {
        workspaces.Release(run);
        return Task.CompletedTask;
    }
}
