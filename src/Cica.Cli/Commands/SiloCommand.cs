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
        await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await host.StopAsync(CancellationToken.None);
    }
}
