using Cica.Formats;
using Cica.Methods;

namespace Cica.Reports;

/// <summary>Writes a study's cleaned series, as <c>cica extract</c> does.</summary>
public static class SeriesExtraction
{
    /// <summary>Writes a table for each subject, with a row for each time point, and a result.json that says how they were made.</summary>
    /// <param name="study">The subjects, after any atlas, mask and cleaning.</param>
    /// <param name="destination">The folder.</param>
    /// <param name="cancellation">Stops the writing, and leaves no folder.</param>
    /// <exception cref="InputException">The folder holds one of the study's own files.</exception>
    public static Written Write(Study study, Destination destination, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(study);
        ArgumentNullException.ThrowIfNull(destination);
        destination.ThrowIfHoldsInputs(study.Description);
        using var folder = new ResultFolder(destination, cancellation);
        string[] header = [.. study.Space.Names.Select(name => Heading(name, study.Space.Noun))];
        string[] files = [.. SafeNames.For(study.Ids).Select(name => $"{name}.tsv")];
        foreach (var (subject, file) in files.Index())
        {
            folder.WriteTable(file, header, study.SeriesOf(subject));
        }

        var json = ResultFolder.Header("extract");
        json["subjects"] = RecordJson.From(study.Ids);
        json["variables"] = study.Variables;
        json["reading"] = RecordJson.From(study.Description.Source);
        json["preparation"] = StudyPanel.Json(study.Description);
        json["warnings"] = RecordJson.From(study.Warnings);
        json["files"] = RecordJson.From(files);
        folder.WriteJson(StoredResult.JsonFile, json);
        folder.Commit();

        string what = $"{Phrase.Count(files.Length, "table")} of {Phrase.Count(study.Variables, study.Space.Noun)}";
        return new($"Wrote {what} to {destination.Name}.", json) { Path = destination.Name, Warnings = study.Warnings };
    }

    /// <summary>A header of bare numbers would be read back as data.</summary>
    private static string Heading(string name, string noun) =>
        name.All(char.IsAsciiDigit) ? $"{noun.Replace(' ', '_')}_{name}" : name;
}
