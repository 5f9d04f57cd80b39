// Fits simulated matrices: on a silo of its own, or on the cluster whose configuration file is the argument.
using Cica.Client;
using Cica.Formats;
using Cica.Methods.Clusterwise;

var simulation = new ClusterwiseSimulation
{
    Clusters = 3,
    SubjectsPerCluster = 8,
    Variables = 300,
    Times = 40,
};
var study = Study.FromMatrices(simulation.Data());
var analysis = new ClusterwiseAnalysis(ModelSize.Grid(components: [5], clusters: [1, 2, 3, 4, 5]));

await using var cica = args is [var configuration] ? await CicaClient.ConnectAsync(configuration) : CicaClient.Embed();
var job = await cica.SubmitAsync(study, analysis);
await foreach (var status in job.WatchAsync())
{
    Console.Error.WriteLine(status.Stage is null ? $"{status.State}" : $"{status.Stage} {status.StageDone:0%}");
}

var result = await job.FetchAsync<ClusterwiseResult>();
await job.RemoveAsync();

var fit = result.Fits.Single(fit => fit.Size == result.Selected);
Console.WriteLine($"{fit.Size.Clusters} clusters, loss {fit.Loss:0.00}: {string.Join(' ', fit.Partition)}");
return fit.Partition.SequenceEqual(simulation.Partition()) ? 0 : 1;
