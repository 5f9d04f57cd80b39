using Cica.Formats;
using Cica.Methods.Ica;

namespace Cica.Cli;

/// <summary>The tables of --reference and --events. They are opened at once, so that a bad one is named before any scan is read.</summary>
internal sealed class ReferenceFiles
{
    private readonly List<string> _warnings = [];
    private readonly TextTable[] _references;
    private readonly (string Path, List<TimedEvent> Events)[] _events;

    public ReferenceFiles(string[] references, string[] events)
    {
        _references = Array.ConvertAll(references, Open);
        _events = Array.ConvertAll(events, path => (path, EventTable.Read(Open(path), _warnings)));
    }

    /// <summary>The study, with what was doubtful in reading the tables and pairing them with its scans.</summary>
    public Study WithWarnings(Study study) =>
        _warnings.Distinct().Aggregate(study, (own, warning) => own.WithWarning(warning));

    /// <param name="study">The scans.</param>
    /// <param name="trSeconds">What --tr says.</param>
    /// <param name="dropped">The volumes that --drop-first took from each scan, which the tables still cover.</param>
    public Reference[] For(StudyDescription study, double? trSeconds, int dropped)
    {
        int[][] courses = Pairing.Of(study, [.. _references.Select(table => table.Path)], "--reference", _warnings);
        int[][] events = Pairing.Of(study, [.. _events.Select(table => table.Path)], "--events", _warnings);
        var references = new List<Reference>();
        foreach (var (index, scan) in study.Subjects.Index())
        {
            var own = courses[index]
                .SelectMany(table => TableReferences.TimeCourses(_references[table], scan, dropped))
                .ToList();
            foreach (var (path, list) in Indices.Pick(_events, events[index]))
            {
                double tr = trSeconds ?? TrOf(scan, path);
                own.AddRange(TableReferences.Responses(path, list, scan, tr, dropped));
            }

            references.AddRange(own.Select(reference => reference with { Scan = index }));
        }

        return [.. references];
    }

    private TextTable Open(string path)
    {
        var table = TextTable.Read(path);
        _warnings.AddRange(table.Warnings());
        return table;
    }

    private double TrOf(SubjectInfo scan, string events)
    {
        if (scan.TrSeconds is { } seconds)
        {
            return seconds;
        }

        if (scan.UnitlessStep is not { } step)
        {
            throw new InputException(
                $"{events}: events are timed in seconds, but the scan {scan.Id} has no usable TR. Give it with --tr."
            );
        }

        _warnings.Add(
            $"The header gives a step of {step:G6} between volumes, with no unit. To time the events it was taken as seconds; --tr overrides this."
        );
        return step;
    }
}
