using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Storage;

namespace Cica.Grains;

/// <summary>A silo inside the caller's process that opens no port, so that any number can run side by side.</summary>
internal static class EmbeddedSilo
{
    public static async Task<IHost> StartAsync(ComputeOptions compute, MemoryStore store)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        builder.UseOrleans(silo =>
            silo.UseLocalhostClustering(siloPort: EndpointOptions.DEFAULT_SILO_PORT, gatewayPort: 0)
                .Configure<ClusterMembershipOptions>(options => options.LivenessEnabled = false)
                // Every grain is local. Making and sweeping the default cache of a million entries slows each start.
                .Configure<GrainDirectoryOptions>(options => options.CacheSize = 1024)
                // With no network there is no lost message to time out, only a laptop that slept.
                .Configure<SiloMessagingOptions>(options => options.ResponseTimeout = TimeSpan.FromDays(20))
                .AddCicaGrains(compute, store, RecoveryOptions.Embedded)
        );
        builder
            .Services.AddKeyedSingleton<IGrainStorage, NoStorage>(SiloServices.JobStorage)
            .AddSingleton<IHostLifetime, GuestLifetime>()
            .Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.FromSeconds(1));
        RemoveListeners(builder.Services);

        var host = builder.Build();
        await host.StartAsync().ConfigureAwait(false);
        return host;
    }

    // Orleans' keys for its listeners are internal, so each registration is replaced under the key that it has.
    private static void RemoveListeners(IServiceCollection services)
    {
        for (int i = 0; i < services.Count; i++)
        {
            if (
                services[i] is { IsKeyedService: true } service
                && service.ServiceType == typeof(IConnectionListenerFactory)
            )
            {
                services[i] = ServiceDescriptor.KeyedSingleton<IConnectionListenerFactory, NoListener>(
                    service.ServiceKey
                );
            }
        }
    }

    private sealed class NoListener : IConnectionListenerFactory, IConnectionListener
    {
        private readonly TaskCompletionSource<ConnectionContext?> _unbound = new();

        public EndPoint EndPoint { get; } = new IPEndPoint(IPAddress.Loopback, 0);

        public ValueTask<IConnectionListener> BindAsync(
            EndPoint endpoint,
            CancellationToken cancellationToken = default
        ) => new(this);

        public ValueTask<ConnectionContext?> AcceptAsync(CancellationToken cancellationToken = default) =>
            new(_unbound.Task);

        public ValueTask UnbindAsync(CancellationToken cancellationToken = default) => DisposeAsync();

        public ValueTask DisposeAsync()
        {
            _unbound.TrySetResult(null);
            return ValueTask.CompletedTask;
        }
    }

    /// <summary>An embedded silo's queue never leaves its memory, so there is nothing to store.</summary>
    private sealed class NoStorage : IGrainStorage
    {
        public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
            Task.CompletedTask;

        public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
            Task.CompletedTask;

        public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
            Task.CompletedTask;
    }
}
