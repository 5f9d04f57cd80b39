using System.CommandLine;
using System.Text.Json.Nodes;
using Cica.Grains;

namespace Cica.Cli;

internal sealed class SiloCommand : CicaCommand
{
    /// <summary>A silo needs long to hand its grains over and leave the cluster.</summary>
    private static readonly TimeSpan StopGrace = TimeSpan.FromSeconds(15);

    private readonly Option<string> _config = new("--config")
    {
        Description = "The configuration file that all the silos share.",
        HelpName = "FILE",
        Required = true,
    };

    public SiloCommand()
        : base(
            "silo",
            "Run a silo: a process that shares jobs with those on other machines until it is stopped.",
            "cica silo --config silo-config/local.json"
        ) => AddAll(_config);

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        Invocation.Of(parse).ExtendGrace(StopGrace);
        var silo = new StandaloneSilo(parse.GetRequiredValue(_config));
        silo.Ready += (_, _) => PrintReady(silo, terminal);
        silo.Rejoining += (_, _) => terminal.Note("Redis has lost its data, so this silo joins the others anew.");
        return silo.RunAsync(cancellation);
    }

    private static void PrintReady(StandaloneSilo silo, Terminal terminal)
    {
        string address = $"{silo.Address}:{silo.SiloPort}";
        var json = new JsonObject
        {
            ["silo"] = address,
            ["gateway_port"] = silo.GatewayPort,
            ["cluster_id"] = silo.ClusterId,
        };
        terminal.Print(json, writer =>
            writer.WriteLine(
                $"Silo {address} of '{silo.ClusterId}' is ready. Clients connect on port {silo.GatewayPort}."
            )
        );
    }
}
