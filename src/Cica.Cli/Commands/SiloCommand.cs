using System.CommandLine;
using Cica.Grains;
using Cica.Methods;

namespace Cica.Cli;

internal sealed class SiloCommand : CicaCommand
{
    /// <summary>A silo needs long to hand its grains over and leave the cluster.</summary>
    private static readonly TimeSpan StopGrace = TimeSpan.FromSeconds(15);

    private readonly Option<string> _config = new("--config")
    {
        Description = "The cluster's configuration.",
        HelpName = "FILE",
        Required = true,
    };

    public SiloCommand()
        : base(
            "silo",
            "Run a silo, which works on the jobs of a cluster until it is stopped.",
            "cica silo --config silo-config/local.json"
        ) => AddAll(_config);

    protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        Invocation.Of(parse).ExtendGrace(StopGrace);
        var settings = ClusterSettings.Load(parse.GetRequiredValue(_config));
        while (true)
        {
            await ServeAsync(settings, terminal, cancellation);
            if (cancellation.IsCancellationRequested)
            {
                return;
            }

            terminal.Note("Redis has lost its data, so this silo joins the cluster anew.");
        }
    }

    /// <summary>Runs a silo until it is interrupted, or Redis has forgotten it.</summary>
    private static async Task ServeAsync(ClusterSettings settings, Terminal terminal, CancellationToken cancellation)
    {
        ClusterSilo.CheckSettings(settings);
        await using var redis = await RedisWatch.StartAsync(settings);
        using var host = await ClusterSilo.StartAsync(settings, cancellation);
        string address = $"{settings.Address}:{settings.SiloPort}";
        terminal.Print(
            RecordJson.Fields(
                new
                {
                    Silo = address,
                    settings.GatewayPort,
                    settings.ClusterId,
                }
            ),
            writer =>
                writer.WriteLine(
                    $"Silo {address} of cluster '{settings.ClusterId}' is ready. Clients connect on port {settings.GatewayPort}."
                )
        );
        var serving = redis?.UntilLostAsync(cancellation) ?? Task.Delay(Timeout.Infinite, cancellation);
        await serving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // Leaving in order needs Redis. A silo that cannot is taken for dead, which loses nothing either.
        await host.StopAsync(CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
