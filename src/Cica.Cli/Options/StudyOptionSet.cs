using System.CommandLine;
using Cica.Formats;

namespace Cica.Cli;

/// <summary>The options that say how to find and read a study. They mean the same in every command.</summary>
internal sealed class StudyOptionSet
{
    private readonly Option<string> _mask = Text(
        "--mask",
        "FILE|auto|none",
        "The variables to keep. [default: auto, those that are finite and vary in every subject]"
    );
    private readonly Option<string> _atlas = Text(
        "--atlas",
        "FILE",
        "A label image; the variables become the means of its regions."
    );

    private readonly Option<Layout?> _layout = Parsed.Option<Layout?>(
        "--layout",
        "variables-by-time|time-by-variables",
        "What the rows and columns of tables and matrices are. [default: worked out from the files]",
        text =>
            Parsed.Choose(
                "--layout",
                text,
                [("variables-by-time", Layout.VariablesByTime), ("time-by-variables", Layout.TimeByVariables)]
            )
    );

    private readonly Option<string> _variable = Text(
        "--variable",
        "NAME",
        "The array to take from MATLAB, R and .npz files that hold several; wildcards are allowed."
    );
    private readonly Option<int> _subjectAxis = Parsed.Value(
        "--subject-axis",
        "1|2|3",
        "The axis of a three-way array along which the subjects lie.",
        new StudyOptions().SubjectAxis
    );
    private readonly Option<string> _task = Text("--task", "LABEL", "Keep the BIDS scans of this task.");
    private readonly Option<string> _space = Text("--space", "LABEL", "Keep the BIDS scans in this space.");
    private readonly Option<string> _run = Text("--run", "N", "Keep the BIDS scans of this run.");
    private readonly Option<string> _visit = Text("--visit", "LABEL", "Keep the BIDS scans of this visit (ses-).");
    private readonly Option<bool> _joinRuns = new("--join-runs")
    {
        Description = "Make one subject of a participant's runs in a visit.",
    };
    private readonly Option<string> _confounds = Text(
        "--confounds",
        "LIST",
        "Confounds to regress out: columns, the sets motion, motion24, wm_csf and global, or tables."
    );
    private readonly Option<bool> _detrend = new("--detrend") { Description = "Remove each variable's linear trend." };
    private readonly Option<int> _dropFirst = Parsed.Value(
        "--drop-first",
        "N",
        "Time points to drop from the start of each scan.",
        0
    );

    public IEnumerable<Option> All => [_mask, _atlas, .. WithoutVariables];

    /// <summary>For commands whose variables a saved model has settled.</summary>
    public IEnumerable<Option> WithoutVariables =>
        [_layout, _variable, _subjectAxis, _task, _space, _run, _visit, _joinRuns, _confounds, _detrend, _dropFirst];

    public static Argument<string[]> Inputs() =>
        new("INPUT")
        {
            Description = "Files, folders or globs, or one table that lists the files.",
            Arity = ArgumentArity.OneOrMore,
        };

    public StudyOptions Read(ParseResult parse) =>
        new()
        {
            Mask = parse.GetValue(_mask),
            Atlas = parse.GetValue(_atlas),
            Layout = parse.GetValue(_layout),
            Variable = parse.GetValue(_variable),
            SubjectAxis = parse.GetValue(_subjectAxis),
            Task = parse.GetValue(_task),
            TemplateSpace = parse.GetValue(_space),
            Run = parse.GetValue(_run),
            Visit = parse.GetValue(_visit),
            JoinRuns = parse.GetValue(_joinRuns),
            Confounds =
                parse
                    .GetValue(_confounds)
                    ?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [],
            Detrend = parse.GetValue(_detrend),
            DropFirst = parse.GetValue(_dropFirst),
        };

    private static Option<string> Text(string name, string shape, string description) =>
        new(name) { Description = description, HelpName = shape };
}
