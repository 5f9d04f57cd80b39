using System.Text.Json.Nodes;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Tensor;

namespace Cica.Reports;

/// <summary>What a tensor's folder keeps for its summary and report. The subjects' own maps are in their files alone.</summary>
internal sealed record KeptTensor(TensorAnalysis Options, TensorResult Result);

/// <summary>The result folder of <c>cica tensor</c>: the suggested fit at the top, and each of a range in a folder of its own.</summary>
internal sealed class TensorOutput : Output<TensorAnalysis, TensorResult>
{
    public override string Command => "tensor";

    public override int? SubjectsOf(TensorResult result) => result.Fits[0].Loadings.Rows;

    public override JsonObject Write(
        ResultFolder folder,
        StudyDescription study,
        TensorAnalysis analysis,
        TensorResult result
    )
    {
        var suggested = result.Suggested;
        string maps = WriteFit(folder, study, suggested);
        string FolderOf(TensorFit fit) => result.Fits.Count > 1 ? $"Q{fit.Components}" : ".";
        foreach (var fit in result.Fits.Where(_ => result.Fits.Count > 1))
        {
            WriteFit(folder.Within(FolderOf(fit)), study, fit);
        }

        folder.WriteRecords(
            "fits.tsv",
            result.Fits.Select(fit => new
            {
                fit.Components,
                fit.Sse,
                fit.VarianceExplained,
                fit.CoreConsistency,
                fit.Converged,
            })
        );
        folder.Keep(
            new KeptTensor(
                analysis,
                new([.. result.Fits.Select(fit => fit with { SubjectMaps = null, SubjectTimeCourses = null })])
            )
        );
        var own = new TensorFields
        {
            Method = Labels.Word(analysis.Method),
            Maps = maps,
            Fits = [.. result.Fits.Select(fit => Fields(fit, FolderOf(fit)))],
            Warnings = [.. TensorReport.Warnings(analysis, suggested)],
        };
        return ResultWriter.Join(RecordJson.Fields(Fields(suggested, ".")), RecordJson.Fields(own));
    }

    public override void Summarize(StoredResult result, TextWriter writer) =>
        new TensorReport(result).Summarize(writer);

    public override void Describe(StoredResult result, Report report) => new TensorReport(result).Fill(report);

    public override IReadOnlyList<Finding> Findings(StoredResult result)
    {
        var loadings = result.Kept<KeptTensor>().Result.Suggested.Loadings;
        return
        [
            .. Labels
                .Numbered("component", loadings.Columns)
                .Select((name, k) => new Finding(name, null, loadings.Column(k))),
        ];
    }

    private static TensorFitFields Fields(TensorFit fit, string folder) =>
        new TensorFitFields
        {
            Components = fit.Components,
            Sse = fit.Sse,
            VarianceExplained = fit.VarianceExplained,
            CoreConsistency = fit.CoreConsistency,
            Objective = fit.Objectives.LastOrDefault(fit.Sse),
            Lambda = fit.Lambda,
            NoiseVariance = fit.NoiseVariance,
            Sweeps = fit.Objectives.Length,
            Converged = fit.Converged,
            NoiseLike = fit.NoiseLike,
            Degenerate = fit.Degenerate,
            Collinear = fit.Collinear,
            References = fit.Matches,
            Folder = folder,
        };

    private static string WriteFit(ResultFolder folder, StudyDescription study, TensorFit fit)
    {
        string[] names = Labels.Numbered("component", fit.Components),
            files = SafeNames.For(study.Ids);
        folder.WriteTable("timecourses.tsv", names, fit.TimeCourses);
        folder.WriteTable("loadings.tsv", ["id", .. names], fit.Loadings, study.Ids);
        ReferenceRanking.Write(folder, fit.Matches);
        for (int subject = 0; subject < fit.SubjectMaps?.Count; subject++)
        {
            folder.WriteMaps($"subjects/{files[subject]}_maps", study.Space, fit.SubjectMaps[subject], names);
            folder.WriteTable($"subjects/{files[subject]}_timecourses.tsv", names, fit.SubjectTimeCourses![subject]);
        }

        return folder.WriteMaps("maps", study.Space, fit.Maps, names);
    }
}
