using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class ExtractCommand : CicaCommand
{
    private readonly Argument<string[]> _inputs = StudyOptionSet.Inputs();
    private readonly StudyOptionSet _study = new();
    private readonly OutputOptionSet _output = new("cica-extract");

    public ExtractCommand()
        : base(
            "extract",
            "Write each subject's series as a table, after any atlas, mask and cleaning.",
            "cica extract fmriprep/ --atlas yeo.nii.gz --confounds motion --out regions"
        )
    {
        Add(_inputs);
        AddAll([.. _output.All, .. _study.All]);
    }

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var destination = _output.Read(parse);
        var study = terminal.Load(parse.GetRequiredValue(_inputs), _study.Read(parse), cancellation);
        destination.ThrowIfHoldsInputs(study.Description);
        using var folder = new ResultFolder(destination, cancellation);

        // A header of bare numbers would be read back as data.
        var space = study.Description.Space;
        string[] header =
        [
            .. space.Names.Select(name =>
                name.All(char.IsAsciiDigit) ? $"{space.Noun.Replace(' ', '_')}_{name}" : name
            ),
        ];
        string[] files = [.. SafeNames.For(study.Ids).Select(name => $"{name}.tsv")];
        foreach (var (file, samples) in files.Zip(study.Samples))
        {
            folder.WriteTable(file, header, samples.ToMatrix());
        }

        var json = ResultFolder.Header("extract");
        json["subjects"] = RecordJson.From(study.Ids);
        json["variables"] = study.Variables;
        json["reading"] = RecordJson.From(study.Description.Source);
        json["preparation"] = StudyPanel.Json(study.Description);
        json["warnings"] = RecordJson.From(study.Description.Warnings);
        json["files"] = RecordJson.From(files);
        folder.WriteJson(StoredResult.JsonFile, json);
        folder.Commit();
        terminal.Print(json, writer =>
            writer.WriteLine(
                $"Wrote {Phrase.Count(files.Length, "table")} of {Phrase.Count(space.Count, space.Noun)} to {destination.Name}."
            )
        );
        return Task.CompletedTask;
    }
}
