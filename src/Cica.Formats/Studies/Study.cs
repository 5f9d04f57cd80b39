using System.Globalization;
using Cica.Numerics;

namespace Cica.Formats;

/// <summary>The series of one or more subjects on the same variables. Subjects may differ in length.</summary>
public sealed class Study
{
    internal Study(IReadOnlyList<Samples> samples, StudyDescription description) =>
        (Samples, Description, Ids) = (samples, description, description.Ids);

    /// <summary>The subjects' ids, which are unique, in the order of all results.</summary>
    public IReadOnlyList<string> Ids { get; }

    /// <summary>The number of voxels, vertices or regions that every subject has.</summary>
    public int Variables => Description.Space.Count;

    /// <summary>Each subject's participant and visit, where its file's name or a manifest gives both; otherwise null.</summary>
    public IReadOnlyList<Session?> Sessions =>
        [
            .. Description.Subjects.Select(subject =>
                subject is { Participant: { } person, Visit: { } visit } ? new Session(person, visit) : null
            ),
        ];

    /// <summary>Each subject's finite values, time by variables.</summary>
    internal IReadOnlyList<Samples> Samples { get; }

    internal StudyDescription Description { get; }

    /// <summary>This study with every subject cut to the length of the shortest.</summary>
    public Study Trimmed()
    {
        int times = Samples.Min(subject => subject.Times);
        return new(
            [.. Samples.Select(subject => subject.First(times))],
            Description with
            {
                Subjects = [.. Description.Subjects.Select(subject => subject.Trimmed(times))],
                Notes = [.. Description.Notes, $"Only the first {times} time points of each subject were used."],
            }
        );
    }

    internal Study WithWarning(string warning) =>
        new(Samples, Description with { Warnings = [.. Description.Warnings, warning] });

    /// <summary>Reads a study.</summary>
    /// <param name="inputs">Files, folders and globs, or one manifest table.</param>
    /// <param name="options">How to read them.</param>
    /// <param name="progress">Is told how many scans have been read, from the threads that read them.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="InputException">The files or the options cannot be used.</exception>
    public static Study Load(
        IEnumerable<string> inputs,
        StudyOptions? options = null,
        IProgress<(int Done, int Total)>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(inputs);
        options ??= new();
        options.Validate();
        using var pool = new ComputePool(options.Threads ?? Environment.ProcessorCount);
        return pool.RunAsync(() => new StudyLoader([.. inputs], options).Load(progress), cancellation)
            .GetAwaiter()
            .GetResult();
    }

    /// <summary>Makes a study of copies of matrices, with all their variables.</summary>
    /// <param name="subjects">A matrix of finite values for each subject.</param>
    /// <param name="layout">Which axis of the matrices is time.</param>
    /// <param name="ids">A distinct id for each subject, or null to number them from 1.</param>
    /// <exception cref="InputException">The matrices or the ids do not make a study.</exception>
    public static Study FromMatrices(
        IReadOnlyList<Matrix> subjects,
        Layout layout = Layout.VariablesByTime,
        IReadOnlyList<string>? ids = null
    )
    {
        ArgumentNullException.ThrowIfNull(subjects);
        ids ??= [.. Enumerable.Range(1, subjects.Count).Select(n => n.ToString(CultureInfo.InvariantCulture))];
        InputException.ThrowIfBelow(subjects.Count, 1, "The number of subjects");
        if (ids.Count != subjects.Count || ids.Distinct().Count() != ids.Count)
        {
            throw new InputException(
                $"There are {ids.Distinct().Count()} distinct ids for {subjects.Count} subjects. Give each subject its own."
            );
        }

        Samples[] samples =
        [
            .. subjects.Select(matrix => new Samples(
                layout == Layout.TimeByVariables ? matrix.Clone() : matrix.Transpose()
            )),
        ];
        for (int i = 0; i < samples.Length; i++)
        {
            string? fault =
                subjects[i].Values.Length == 0 ? "is empty. Leave it out"
                : samples[i].Variables != samples[0].Variables
                    ? $"has {samples[i].Variables} variables, but subject {ids[0]} has {samples[0].Variables}. Check the layout"
                : !Array.TrueForAll(subjects[i].Values, double.IsFinite)
                    ? "has values that are not finite. Drop those variables"
                : null;
            if (fault is not null)
            {
                throw new InputException($"Subject {ids[i]} {fault}.");
            }
        }

        SubjectInfo[] infos = [.. ids.Select((id, i) => new SubjectInfo(id, samples[i].Times, null, []))];
        return new(samples, new(infos, new RegionSpace(samples[0].Variables), [], []));
    }
}
