using Cica.Formats;

namespace Cica.Cli;

internal static class StudyReading
{
    /// <summary>Reads a study, showing progress, and prints how it was understood.</summary>
    public static Study Load(
        this Terminal terminal,
        IEnumerable<string> inputs,
        StudyOptions options,
        CancellationToken cancellation
    )
    {
        var progress = terminal.Reporter<(int Done, int Total)>(read => ("Reading", (double)read.Done / read.Total));
        var study = Study.Load(inputs, options, progress, cancellation);
        foreach (string note in study.Notes)
        {
            terminal.Note(note);
        }

        foreach (string warning in study.Warnings)
        {
            terminal.Warn(warning);
        }

        return study;
    }
}
