// Fits a folder of scans, saves the result with its maps and report, opens it again and places new subjects.
// A result that is there already is used as it is. With a cluster's configuration file, the work is done on that cluster.
using Cica.Client;
using Cica.Formats;
using Cica.Methods.Clusterwise;
using Cica.Reports;

if (args is not [var scans, var newScans, var folder, ..])
{
    Console.Error.WriteLine("Arguments: SCANS NEW_SCANS RESULT [CLUSTER.json]");
    return 2;
}

await using var cica = args.Length > 3 ? await CicaClient.ConnectAsync(args[3]) : CicaClient.Embed();
if (!SavedResult.Exists(folder))
{
    var analysis = new ClusterwiseAnalysis(ModelSize.Grid(components: [5], clusters: [1, 2, 3, 4, 5]));
    var study = Study.Load([scans], analysis.Reading());
    var result = await cica.RunAsync(study, analysis);
    await SavedResult.SaveAsync(folder, study, analysis, result);
}

var model = SavedResult.Open(folder).OpenModel();
Console.WriteLine($"{model.Fit.Size.Clusters} clusters of {model.Ids.Count} subjects, saved in {folder}");

// New scans are read on the model's own mask, and cleaned as its subjects were.
var newcomers = model.LoadNewStudy([newScans]);
var prediction = await cica.RunAsync(newcomers, model.CreatePrediction());
foreach (var (id, cluster) in newcomers.Ids.Zip(prediction.Partition))
{
    Console.WriteLine($"{id}\t{cluster}");
}

return 0;
