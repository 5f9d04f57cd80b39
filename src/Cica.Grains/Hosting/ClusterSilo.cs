using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Serialization;
using Orleans.Storage;
using StackExchange.Redis;

namespace Cica.Grains;

/// <summary>A silo that other processes reach: one of several with Redis, or one alone without it.</summary>
internal static class ClusterSilo
{
    public static async Task<IHost> StartAsync(
        ClusterSettings settings,
        CancellationToken cancellation,
        Action<ISiloBuilder>? extend = null
    )
    {
        settings.ThrowIfExposed();
        if (settings.Tls is { } tls && !tls.Trusts(tls.Own))
        {
            throw settings.Bad(
                "Tls",
                "has a Certificate that has expired, or that its Authority did not sign. Make a new one"
            );
        }

        ThrowIfTaken(settings, "SiloPort", settings.SiloPort);
        ThrowIfTaken(settings, "GatewayPort", settings.GatewayPort);
        var (compute, store) = (settings.Compute, OpenStore(settings));
        var redis = settings.Redis is { } connection ? await RedisAccess.CheckAsync(settings, connection) : null;

        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        builder
            .Logging.SetMinimumLevel(LogLevel.Warning)
            .AddFilter(nameof(Cica), LogLevel.Information)
            // These warn of every healthy start.
            .AddFilter("Orleans.Runtime.Silo", LogLevel.Error)
            .AddFilter("Orleans.Runtime.Watchdog", LogLevel.Error)
            .AddFilter("Orleans.Hosting.ReminderOptionsValidator", LogLevel.Error)
            // This repeats, for every attempt at every call, what Orleans says once of a dead silo.
            .AddFilter("Polly", LogLevel.None)
            .AddSimpleConsole(options => (options.SingleLine, options.TimestampFormat) = (true, "yyyy-MM-dd HH:mm:ss "))
            .AddConfiguration(settings.Logging)
            .AddConsole(options =>
                (options.LogToStandardErrorThreshold, options.FormatterName) = (
                    LogLevel.Trace,
                    settings.Logging["Console:FormatterName"] ?? "simple"
                )
            );
        builder.UseOrleans(silo =>
        {
            Configure(silo.AddCica(compute, store), settings, redis);
            extend?.Invoke(silo);
        });
        builder
            .Services.AddSingleton<IGrainStorageSerializer>(services => new OrleansGrainStorageSerializer(
                services.GetRequiredService<Serializer>()
            ))
            .AddSingleton<IHostLifetime, GuestLifetime>()
            .Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.FromSeconds(10));
        var host = builder.Build();
        await host.StartAsync(cancellation);
        return host;
    }

    private static void Configure(ISiloBuilder silo, ClusterSettings settings, ConfigurationOptions? redis)
    {
        silo.Configure<ClusterOptions>(options => options.ClusterId = options.ServiceId = settings.ClusterId)
            .ConfigureEndpoints(settings.Address, settings.SiloPort, settings.GatewayPort)
            .Configure<ReminderOptions>(options =>
                (options.MinimumReminderPeriod, options.RefreshReminderListPeriod) = (
                    CoordinatorGrain.ReminderPeriod,
                    TimeSpan.FromSeconds(30)
                )
            )
            .Configure<ClusterMembershipOptions>(options =>
            {
                // A silo that starts after a crash waits until the entries of the dead have gone stale.
                options.IAmAliveTablePublishTimeout = options.TableRefreshTimeout = TimeSpan.FromSeconds(5);
                if (settings.ProbeSeconds is { } seconds)
                {
                    options.ProbeTimeout = options.MinProbeTimeout = TimeSpan.FromSeconds(seconds);
                    options.MaxProbeTimeout = 4 * options.ProbeTimeout;
                }
            });
        silo.Services.AddSingleton<IIncomingGrainCallFilter>(services => services.GetRequiredService<LongCalls>())
            .AddSingleton<IOutgoingGrainCallFilter>(services => services.GetRequiredService<LongCalls>());
        if (redis is null)
        {
            silo.UseDevelopmentClustering(new IPEndPoint(settings.Address, settings.SiloPort))
                .UseInMemoryReminderService()
                .Services.AddKeyedSingleton<IGrainStorage, FolderGrainStorage>(SiloServices.JobStorage);
        }
        else
        {
            silo.UseRedisClustering(options => options.ConfigurationOptions = redis)
                .UseRedisReminderService(options => options.ConfigurationOptions = redis)
                .AddRedisGrainStorage(SiloServices.JobStorage, options => options.ConfigurationOptions = redis);
        }

        if (settings.Tls is { } tls)
        {
            silo.UseTls(tls.Configure);
        }
    }

    private static FolderStore OpenStore(ClusterSettings settings)
    {
        try
        {
            return new FolderStore(settings.Store);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw settings.Bad(
                "Store",
                $"cannot be written ({exception.Message.TrimEnd('.')}). Name a writable folder",
                exception
            );
        }
    }

    private static void ThrowIfTaken(ClusterSettings settings, string key, int port)
    {
        try
        {
            using var socket = new Socket(settings.Address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(new IPEndPoint(settings.Address, port));
        }
        catch (SocketException exception)
        {
            throw exception.SocketErrorCode == SocketError.AddressNotAvailable
                ? settings.Bad(
                    "Address",
                    $"is {settings.Address}, which is not one of this machine's. Give one that is",
                    exception
                )
                : settings.Bad(
                    key,
                    $"{port} cannot be opened ({exception.Message}). Choose another, for example with CICA_{key}",
                    exception
                );
        }
    }
}
