using System.Text.Json.Nodes;
using Cica.Formats;
using Cica.Methods;
using Cica.Numerics;

namespace Cica.Reports;

/// <summary>Turns a finished analysis into its result folder.</summary>
internal static class ResultWriter
{
    /// <summary>Fills the draft and commits it. Outputs can use the threads through <see cref="Compute"/>.</summary>
    public static Task<StoredResult> WriteAsync<TResult>(
        ResultFolder folder,
        StudyDescription study,
        Analysis<TResult> analysis,
        TResult result,
        ReportOptions? report,
        int threads
    )
        where TResult : class => WriteAsync(folder, () => Fill(folder, study, analysis, result), report, threads);

    public static Task<StoredResult> WriteAsync(
        ResultFolder folder,
        StudyDescription study,
        Analysis analysis,
        object result,
        ReportOptions? report,
        int threads
    ) =>
        WriteAsync(
            folder,
            () =>
                Finish(
                    folder,
                    study,
                    analysis,
                    Output.For(analysis.Command).WriteBoxed(folder, study, analysis, result)
                ),
            report,
            threads
        );

    /// <summary>Writes all of a result but its report.</summary>
    public static StoredResult Fill<TResult>(
        ResultFolder folder,
        StudyDescription study,
        Analysis<TResult> analysis,
        TResult result
    )
        where TResult : class =>
        Finish(folder, study, analysis, Output.For<TResult>().WriteFiles(folder, study, analysis, result));

    private static StoredResult Finish(ResultFolder folder, StudyDescription study, Analysis analysis, JsonObject own)
    {
        var json = Describe(study, analysis, own);
        folder.WriteJson(StoredResult.JsonFile, json);
        File.WriteAllBytes(folder.PathOf(StoredResult.StudyFile), study.ToBytes());
        return new StoredResult(folder.Draft, json, study);
    }

    private static async Task<StoredResult> WriteAsync(
        ResultFolder folder,
        Func<StoredResult> fill,
        ReportOptions? report,
        int threads
    )
    {
        using var pool = new ComputePool(threads);
        return await pool.RunAsync(() => Commit(folder, fill(), report), CancellationToken.None);
    }

    private static StoredResult Commit(ResultFolder folder, StoredResult draft, ReportOptions? report)
    {
        string? undrawn = report is null ? null : TryWriteReport(draft, report, folder.Name);
        folder.Commit();
        if (undrawn is not null)
        {
            // This is for the terminal: result.json is on disk already.
            draft.Json["warnings"]!.AsArray().Add(undrawn);
        }

        return new StoredResult(folder.Name, draft.Json, draft.Study);
    }

    /// <summary>The report can be drawn again from the folder, so a fault in it must not cost the result.</summary>
    /// <returns>A warning, if it failed.</returns>
    private static string? TryWriteReport(StoredResult draft, ReportOptions report, string name)
    {
        try
        {
            HtmlReport.Write(draft, report);
            return null;
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            return $"The result is complete, but its report could not be drawn ({exception.Message.TrimEnd('.')}). Try 'cica report {name}'.";
        }
    }

    private static JsonObject Describe(StudyDescription study, Analysis analysis, JsonObject own)
    {
        var json = ResultFolder.Header(analysis.Command);
        json["seed"] = analysis.Seed;
        json["options"] = own.ContainsKey("options") ? null : RecordJson.From(analysis);
        json["inputs"] = RecordJson.From(
            study.Subjects.SelectMany(subject =>
                subject.Files.Select(file => new
                {
                    Subject = subject.Id,
                    file.Path,
                    file.Sha256,
                })
            )
        );
        json["reading"] = RecordJson.From(study.Source);
        json["preparation"] = StudyPanel.Json(study);
        json["subjects"] = RecordJson.From(study.Subjects.Select(subject => subject.Id));
        json["variables"] = study.Space.Count;
        json["notes"] = RecordJson.From(study.Notes);
        own["warnings"] = RecordJson.From(
            study.Warnings.Concat((own["warnings"]?.AsArray() ?? []).Select(warning => (string)warning!))
        );

        // A node has one parent, so the fields must leave one object before they join the other.
        var fields = own.ToArray();
        own.Clear();
        foreach (var (name, value) in fields)
        {
            json[name] = value;
        }

        return json;
    }
}
