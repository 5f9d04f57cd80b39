using Cica.Formats;
using Cica.Methods.Clusterwise;
using Cica.Numerics;

namespace Cica.Reports;

/// <summary>The kind of file in which simulated subjects are written.</summary>
public enum SubjectFormat
{
    /// <summary>Text, with a row for each variable.</summary>
    Csv,

    /// <summary>NumPy arrays in single precision, with a row for each variable.</summary>
    Npy,

    /// <summary>Compressed 4-D images.</summary>
    Nifti,
}

/// <summary>Writes a simulated study a subject at a time: subjects/, participants.tsv and truth/.</summary>
/// <param name="simulation">The study.</param>
/// <param name="format">The subjects' kind of file.</param>
/// <param name="brain">Where the variables lie, for NIfTI.</param>
internal sealed class ClusterwiseStudyWriter(
    ClusterwiseSimulation simulation,
    SubjectFormat format,
    BrainPhantom? brain
)
{
    private const double TrSeconds = 2;

    public void Write(
        ResultFolder folder,
        string under,
        IReadOnlyList<Matrix> maps,
        IProgress<(int Done, int Total)>? progress
    )
    {
        string[] ids = SimulatedStudy.SubjectIds(simulation.Subjects);
        string[] components = ClusterwiseOutput.ComponentNames(simulation.Components);
        WriteParticipants(folder, Path.Combine(under, "participants.tsv"), ids);

        string truth = Path.Combine(under, "truth");
        string noun = simulation.Continuum ? "anchor" : "cluster";
        VariableSpace space = brain is null ? new RegionSpace(simulation.Variables) : brain.Space;
        foreach (var (cluster, own) in maps.Index())
        {
            folder.WriteMaps(Path.Combine(truth, $"{noun}-{cluster + 1}_components"), space, own, components);
        }

        // The folder stops each task when the work is cancelled, and all must have ended before the draft is deleted.
        int done = 0;
        using var pool = new ComputePool(Environment.ProcessorCount);
        var writing = ids.Select((_, subject) => pool.RunAsync(() => WriteOne(subject), CancellationToken.None));
        Task.WhenAll(writing).GetAwaiter().GetResult();

        bool WriteOne(int subject)
        {
            string courses = Path.Combine(truth, "timecourses", $"{ids[subject]}.tsv");
            folder.WriteTable(courses, components, simulation.TimeCourses(subject));
            WriteSubject(folder.PathOf(Path.Combine(under, "subjects", ids[subject])), simulation.Data(subject, maps));
            int count = Interlocked.Increment(ref done);
            progress?.Report((count, ids.Length));
            return true;
        }
    }

    private void WriteParticipants(ResultFolder folder, string relative, string[] ids)
    {
        int[] clusters = simulation.Partition();
        object[] Row(string id, int subject) =>
            [id, simulation.Continuum ? simulation.Place(subject) : clusters[subject], simulation.Score(subject)];

        string truth = simulation.Continuum ? "true_place" : "true_cluster";
        folder.WriteTable(relative, ["participant_id", truth, "score"], ids.Select(Row));
    }

    private void WriteSubject(string path, Matrix data)
    {
        switch (format)
        {
            case SubjectFormat.Csv:
                TableWriter.Write($"{path}.csv", null, data);
                break;
            case SubjectFormat.Npy:
                Npy.Write($"{path}.npy", data, single: true);
                break;
            default:
                WriteScan($"{path}.nii.gz", data, brain!);
                break;
        }
    }

    private static void WriteScan(string path, Matrix data, BrainPhantom brain)
    {
        using var writer = NiftiWriter.Create(path, brain.Space.Grid, data.Columns, TrSeconds);
        double[] baseline = [.. Enumerable.Range(0, data.Rows).Select(brain.Baseline)];
        var volume = new float[brain.Space.Grid.Count];
        for (int time = 0; time < data.Columns; time++)
        {
            for (int voxel = 0; voxel < data.Rows; voxel++)
            {
                volume[brain.Space.Voxels[voxel]] = (float)(baseline[voxel] + data[voxel, time]);
            }

            writer.Write(volume);
        }
    }
}
