using Cica.Formats;

namespace Cica.Cli;

internal static class StudyReading
{
    /// <summary>Shows the progress of a stage that counts what it has done, such as the scans that it has read.</summary>
    public static IProgress<(int Done, int Total)> Counter(this Terminal terminal, string stage) =>
        terminal.Reporter<(int Done, int Total)>(count => (stage, (double)count.Done / count.Total));

    /// <summary>Reads a study, showing progress, and prints how it was understood.</summary>
    public static Study Load(
        this Terminal terminal,
        IEnumerable<string> inputs,
        StudyOptions options,
        CancellationToken cancellation
    )
    {
        var study = Study.Load(inputs, options, terminal.Counter("Reading"), cancellation);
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
