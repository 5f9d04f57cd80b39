// Fits simulated matrices on a silo that has called AddCica, with none of Orleans' server packages.
// The argument is the gateway port of a silo on this machine that uses UseLocalhostClustering.
using Cica.Client;
using Cica.Formats;
using Cica.Methods.Clusterwise;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

if (args is not [var argument] || !int.TryParse(argument, out int gatewayPort))
{
    Console.Error.WriteLine("Give the silo's gateway port, such as 30000.");
    return 2;
}

using var host = new HostBuilder().UseOrleansClient(client => client.UseLocalhostClustering(gatewayPort)).Build();
await host.StartAsync();
var cica = new RemoteClient(host.Services.GetRequiredService<IGrainFactory>());

var simulation = new ClusterwiseSimulation
{
    Clusters = 2,
    SubjectsPerCluster = 4,
    Variables = 200,
    Times = 30,
};
var study = Study.FromMatrices(simulation.Data());
var result = await cica.RunAsync(study, new ClusterwiseAnalysis([new(simulation.Components, simulation.Clusters)]));
await host.StopAsync();

var fit = result.Fits[0];
Console.WriteLine($"Loss {fit.Loss:0.00}: {string.Join(' ', fit.Partition)}");
return fit.Partition.SequenceEqual(simulation.Partition()) ? 0 : 1;
