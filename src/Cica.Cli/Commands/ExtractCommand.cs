using System.CommandLine;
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
        AddGroups([.. _study.Groups, new(OptionTopic.Everyday, _output.All)]);
    }

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var destination = _output.Read(parse);
        var study = terminal.Load(parse.GetRequiredValue(_inputs), _study.Read(parse), cancellation);
        terminal.Print(SeriesExtraction.Write(study, destination, cancellation));
        return Task.CompletedTask;
    }
}
