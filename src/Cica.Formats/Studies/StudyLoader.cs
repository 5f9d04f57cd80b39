using System.Collections;
using Cica.Numerics;

namespace Cica.Formats;

/// <summary>
/// Loads a study: finds the files, checks every header, reads each scan once on the candidate variables, and then cuts
/// the scans down to the variables that all can keep. It runs on a <see cref="ComputePool"/>.
/// </summary>
internal sealed class StudyLoader(StudyOptions options, IProgress<(int Done, int Total)>? progress)
{
    /// <summary>The background image is the mean of so many scans.</summary>
    private const int ScansInMean = 8;

    /// <summary>No fMRI series is sampled more slowly; such a TR is milliseconds under the wrong unit.</summary>
    private const double LongestTr = 100;

    private readonly LoadLog _log = new();
    private readonly MemoryBudget _budget = new(options.MemoryBytes);

    public Study Load(IReadOnlyList<string> inputs)
    {
        var scans = Open(StudyFiles.Find(inputs, options, _log));
        var subjects = SubjectPlan.For(scans, options.JoinRuns);
        var candidates = CommonSpace.Find(scans, options, _log);
        options = options.For(scans.Length, candidates);
        var cleaning = Cleaning.Plan(scans, options, _log);

        var reader = new ScanReader(candidates, options);
        var (screenings, done) = (new Screening[scans.Length], 0);
        double allTimes = scans.Sum(scan => (double)scan.Times - options.DropFirst);
        long largest = scans.Max(scan =>
            (long)scan.Times * candidates.Count * (scan.IsSingle ? sizeof(float) : sizeof(double))
        );
        var values = _budget.Map(scans.Length, 2 * largest, i =>
        {
            var read = reader.Read(
                scans[i],
                withSum: i < ScansInMean && candidates is VolumeSpace && options.Space is null
            );
            screenings[i] = Screen(scans[i], read);
            read = read with
            {
                Samples = _budget.Keep(cleaning?.Apply(i, read.Samples) ?? read.Samples, read.Samples.Times / allTimes),
            };
            progress?.Report((Interlocked.Increment(ref done), scans.Length));
            return read;
        });

        var kept = new VariableChoice(candidates, scans, screenings, options).Choose(_log);
        var space = WithMeanImage(kept.HasAllSet() ? candidates : candidates.Select(Indices.Of(kept)), scans, values);
        var samples = _budget.Map(subjects.Length, 2 * largest * subjects.Max(subject => subject.Scans.Length), i =>
        {
            Samples[] before = Array.ConvertAll(subjects[i].Scans, run => values[run].Samples);
            Samples[] runs = Array.ConvertAll(subjects[i].Scans, run => Cut(scans[run], values[run], kept));
            Array.ForEach(subjects[i].Scans, run => values[run] = null!);
            var joined = options.JoinRuns ? Cleaning.Join(subjects[i].Id, runs) : runs[0];
            return joined == before[0] ? joined : _budget.Keep(joined, joined.Times / allTimes);
        });

        SubjectInfo[] infos = [.. subjects.Select((subject, i) => Describe(subject, scans, samples[i], cleaning))];
        AddClosingNotes(scans, subjects.Length);
        return new(samples, new(infos, space, _log.Notes, _log.Warnings) { Source = StudySource.Of(inputs, options) });
    }

    private static Samples Cut(Scan scan, ScanValues values, BitArray kept)
    {
        if (values.Held is null)
        {
            return kept.HasAllSet() ? values.Samples : ScanReader.Select(scan.Label, values.Samples, Indices.Of(kept));
        }

        int[] held = Indices.Of(values.Held);
        return ScanReader.Select(scan.Label, values.Samples, Indices.Where(held.Length, column => kept[held[column]]));
    }

    private static VariableSpace WithMeanImage(VariableSpace space, Scan[] scans, ScanValues[] values)
    {
        if (space is not VolumeSpace volume || values[0].Sum is null)
        {
            return space;
        }

        var (mean, whole, count) = (
            new float[volume.Grid.Count],
            new VolumeSpace(volume.Grid),
            Math.Min(scans.Length, ScansInMean)
        );
        for (int i = 0; i < count; i++)
        {
            var (sum, voxels, weight) = (
                values[i].Sum!,
                scans[i].Space.Locate(whole),
                1f / count / values[i].Samples.Times
            );
            for (int voxel = 0; voxel < mean.Length; voxel++)
            {
                mean[voxel] += float.IsFinite(sum[voxels[voxel]]) ? weight * sum[voxels[voxel]] : 0;
            }
        }

        return new VolumeSpace(volume.Grid, volume.Voxels, mean);
    }

    private SubjectInfo Describe(SubjectPlan subject, Scan[] scans, Samples samples, Cleaning? cleaning)
    {
        var first = scans[subject.Scans[0]];
        double? tr = options.TrSeconds
            ?? first.File.TrSeconds
            ?? (first.TrSeconds >= LongestTr ? first.TrSeconds / 1000 : first.TrSeconds);
        InputFile[] files = [.. subject.Scans.SelectMany(run => scans[run].Inputs.Concat(cleaning?.Inputs(run) ?? []))];
        return new(subject.Id, samples.Times, tr, files)
        {
            Participant = first.File.Participant,
            Visit = first.File.Visit,
        };
    }

    private Scan[] Open(List<StudyFile> files)
    {
        var opener = new ScanOpener(options, _budget, files.Count);
        Scan[] scans =
        [
            .. Strays
                .Remove(Compute.Map(files.Count, i => opener.TryOpen(files[i])), _log)
                .SelectMany(file => file.Scans),
        ];
        if (_log.Skipped.Count > 0)
        {
            var names = _log.Skipped.Distinct().Order(NaturalOrder.Comparer).ToArray();
            _log.Notes.Add($"Skipped {Phrase.Count(names.Length, "other file")}: {Phrase.List(names)}.");
        }

        if (opener.SubjectAxis is { } axis)
        {
            _log.Notes.Add($"Subjects lie along axis {axis} of the three-way array. --subject-axis overrides this.");
        }

        if (scans.OfType<MatrixScan>().Where(scan => !scan.IsImage).ToArray() is [_, ..] matrices)
        {
            if (options.Screening == VariableScreening.Matrices)
            {
                Orientation.RequireSquare(matrices);
            }
            else
            {
                _log.Notes.Add(Orientation.Apply(matrices, options));
            }
        }

        return Array.Find(scans, scan => scan.Times - options.DropFirst < 2) is { } brief
            ? throw new InputException(
                $"{brief.Label}: --drop-first {options.DropFirst} leaves fewer than 2 of its {brief.Times} time points. Drop fewer."
            )
            : scans;
    }

    private Screening Screen(Scan scan, ScanValues values)
    {
        var screening = Screening.Of(values.Samples, values.Held);
        if (screening.Varying.HasAnySet() || options.Screening == VariableScreening.Matrices)
        {
            return screening;
        }

        string within = options is { MaskFile: null, Atlas: null, Space: null } ? "" : " within the mask or the atlas";
        throw new InputException(
            screening.Finite.HasAnySet()
                ? $"{scan.Label}: the subject is constant over time{within}. Check how the file was made, or leave it out."
                : $"{scan.Label}: every variable{within} has missing or infinite values. Remove the time points that lack values "
                    + "(--drop-first), check --layout, or leave the subject out."
        );
    }

    private void AddClosingNotes(Scan[] scans, int subjects)
    {
        void Warn(string what, Predicate<Scan> applies)
        {
            if (Array.FindAll(scans, applies) is [_, ..] some)
            {
                _log.Warnings.Add($"{what}: {Phrase.List(some.Select(scan => scan.Label), 4)}.");
            }
        }

        Warn("The qform and the sform disagree about left and right, and the sform was used", scan =>
            scan is VolumeScan { FormsDisagree: true }
        );
        Warn($"A TR of {LongestTr} seconds or more was taken as milliseconds", scan =>
            (options.TrSeconds ?? scan.File.TrSeconds) is null && scan.TrSeconds >= LongestTr
        );
        if (options.JoinRuns)
        {
            _log.Notes.Add(
                $"Joined {Phrase.Count(scans.Length, "run")} into {Phrase.Count(subjects, "subject")}, each run centred on its own mean."
            );
        }

        if (_budget.HasSpilled)
        {
            _log.Notes.Add("The study would take more than a third of the memory, so it waits in temporary files.");
        }
    }
}
