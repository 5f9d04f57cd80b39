using Cica.Contracts;
using Cica.Formats;
using Cica.Grains;
using Cica.Methods;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Cica.Client;

/// <summary>A silo of the client's own. It starts in the background, so the caller can read its files meanwhile.</summary>
internal sealed class EmbeddedChannel : IChannel
{
    private readonly ComputeOptions _compute;
    private readonly MemoryStore _store;
    private readonly Task<IHost> _host;

    public EmbeddedChannel(ComputeOptions compute, string? checkpoints)
    {
        (_compute, _store) = (compute, new MemoryStore(checkpoints));
        _host = Task.Run(() => EmbeddedSilo.StartAsync(compute, _store));
    }

    public async Task<T> CallAsync<T>(Func<IGrainFactory, Task<T>> call, CancellationToken cancellation)
    {
        var host = await _host.WaitAsync(cancellation).ConfigureAwait(false);
        return await call(host.Services.GetRequiredService<IGrainFactory>())
            .WaitAsync(cancellation)
            .ConfigureAwait(false);
    }

    public Task<StoredStudy> UploadAsync(
        string job,
        Study study,
        IProgress<double>? progress,
        CancellationToken cancellation
    ) => Task.FromResult(StudyManifest.Of(study, _store.Lend(job, study.Samples), null));

    public Task<object> DownloadResultAsync(string job, Type resultType, CancellationToken cancellation) =>
        Task.FromResult(_store.Result(job));

    public Task<Resources> OfferAsync(Study study, CancellationToken cancellation) =>
        Task.FromResult(
            new Resources(1, _compute.Threads, _compute.MemoryBytes - MemoryStore.ResidentBytes(study.Samples))
        );

    public async ValueTask DisposeAsync()
    {
        using var host = await _host.ConfigureAwait(false);
        await host.StopAsync().ConfigureAwait(false);
    }
}
