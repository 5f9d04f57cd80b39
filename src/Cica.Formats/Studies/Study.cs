using System.Globalization;
using Cica.Numerics;

namespace Cica.Formats;

/// <summary>The series of one or more subjects on the same variables. Subjects may differ in length.</summary>
public sealed class Study
{
    internal Study(IReadOnlyList<Samples> samples, StudyDescription description)
    {
        Samples = samples;
        Description = description;
        Ids = description.Ids;
        Space = new(description.Space);
        Subjects = [.. description.Subjects.Select(subject => new StudySubject(subject))];
    }

    /// <summary>The subjects' ids, which are unique, in the order of all results.</summary>
    public IReadOnlyList<string> Ids { get; }

    /// <summary>The number of voxels, vertices or regions that every subject has.</summary>
    public int Variables => Description.Space.Count;

    /// <summary>What the variables are. It names and places the rows of every map, and writes maps to files.</summary>
    public StudySpace Space { get; }

    /// <summary>What is known about each subject, in the order of <see cref="Ids"/>.</summary>
    public IReadOnlyList<StudySubject> Subjects { get; }

    /// <summary>What was decided in reading the files, such as which axis is time. Show these to whoever chose the files.</summary>
    public IReadOnlyList<string> Notes => Description.Notes;

    /// <summary>What was lost in reading the files, or is doubtful.</summary>
    public IReadOnlyList<string> Warnings => Description.Warnings;

    /// <summary>The size of all the subjects' series.</summary>
    public long SampleBytes => Samples.Sum(subject => subject.ByteCount);

    /// <summary>Whether some series are mapped from files, and so take no memory of their own.</summary>
    public bool IsOnDisk => Samples.Any(subject => subject.IsMapped);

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

    /// <summary>A copy of one subject's cleaned series, with a row for each time point and a column for each variable.</summary>
    /// <param name="subject">The subject's position in <see cref="Ids"/>.</param>
    public Matrix SeriesOf(int subject)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(subject);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(subject, Samples.Count);
        return Samples[subject].ToMatrix();
    }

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
    ) => LoadAsync(inputs, options, progress, cancellation).GetAwaiter().GetResult();

    /// <summary>Reads a study on threads of its own, without blocking the caller's.</summary>
    /// <inheritdoc cref="Load"/>
    public static async Task<Study> LoadAsync(
        IEnumerable<string> inputs,
        StudyOptions? options = null,
        IProgress<(int Done, int Total)>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(inputs);
        options ??= new();
        options.Validate();
        string[] paths = [.. inputs];
        using var pool = new ComputePool(options.Threads ?? Environment.ProcessorCount);
        return await pool.RunAsync(() => new StudyLoader(paths, options).Load(progress), cancellation)
            .ConfigureAwait(false);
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
