using System.Net;
using Microsoft.Extensions.DependencyInjection;

namespace Cica.Grains;

/// <summary>A silo that is set up from a cica configuration file, as <c>cica silo</c> runs it.</summary>
public sealed class StandaloneSilo
{
    private readonly FleetSettings _settings;

    /// <summary>Reads the configuration, which <c>CICA_</c> environment variables override.</summary>
    /// <exception cref="InputException">The file is wrong.</exception>
    public StandaloneSilo(string configurationFile) => _settings = FleetSettings.Load(configurationFile);

    /// <summary>Raised when the silo takes work: after its start, and after each rejoining.</summary>
    public event EventHandler? Ready;

    /// <summary>Raised when Redis has lost its data, so that the silo must join the cluster anew.</summary>
    public event EventHandler? Rejoining;

    /// <summary>The name of its cluster.</summary>
    public string ClusterId => _settings.ClusterId;

    /// <summary>The address at which other silos and clients reach it.</summary>
    public IPAddress Address => _settings.Address;

    /// <summary>The port for other silos.</summary>
    public int SiloPort => _settings.SiloPort;

    /// <summary>The port for clients.</summary>
    public int GatewayPort => _settings.GatewayPort;

    /// <summary>Works on the cluster's jobs until <paramref name="stop"/> fires, and then hands them over and leaves.</summary>
    /// <exception cref="InputException">A setting does not suit this machine, or the store is not the cluster's.</exception>
    /// <exception cref="Contracts.JobException">Redis does not answer.</exception>
    public async Task RunAsync(CancellationToken stop)
    {
        while (true)
        {
            await ServeAsync(stop).ConfigureAwait(false);
            if (stop.IsCancellationRequested)
            {
                return;
            }

            Rejoining?.Invoke(this, EventArgs.Empty);
        }
    }

    /// <summary>Runs a silo until it is stopped, or Redis has forgotten it.</summary>
    private async Task ServeAsync(CancellationToken stop)
    {
        FleetSilo.CheckSettings(_settings);
        await using var redis = await RedisWatch.StartAsync(_settings).ConfigureAwait(false);
        using var host = await FleetSilo.StartAsync(_settings, stop).ConfigureAwait(false);
        Ready?.Invoke(this, EventArgs.Empty);
        var serving = redis?.UntilLostAsync(stop) ?? Task.Delay(Timeout.Infinite, stop);
        await serving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        if (serving.IsCompletedSuccessfully)
        {
            // With no table in which to say that it leaves, Orleans would go on trying for two minutes.
            var members = host.Services.GetRequiredService<IMembershipTable>();
            await members
                .InitializeMembershipTableAsync(tryInitTableVersion: true, stop)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        // Leaving in order needs Redis. A silo that cannot is taken for dead, which loses nothing either.
        await host.StopAsync(CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
