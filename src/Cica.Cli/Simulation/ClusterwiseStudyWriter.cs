using Cica.Formats;
using Cica.Methods.Clusterwise;
using Cica.Numerics;
using Cica.Reports;

namespace Cica.Cli;

/// <summary>The kind of file in which simulated subjects are written.</summary>
internal enum SubjectFormat
{
    Csv,
    Npy,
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

    public void Write(ResultFolder folder, string under, IReadOnlyList<Matrix> maps, Terminal terminal)
    {
        string[] ids = SimulationCommand.SubjectIds(simulation.Subjects);
        string[] components = ClusterwiseOutput.ComponentNames(simulation.Components);
        folder.WriteTable(
            Path.Combine(under, "participants.tsv"),
            ["participant_id", simulation.Continuum ? "true_place" : "true_cluster", "score"],
            simulation
                .Partition()
                .Select(
                    (cluster, subject) =>
                        new object[]
                        {
                            ids[subject],
                            simulation.Continuum ? simulation.Place(subject) : cluster,
                            simulation.Score(subject),
                        }
                )
        );
        string noun = simulation.Continuum ? "anchor" : "cluster";
        foreach (var (cluster, own) in maps.Index())
        {
            VariableSpace space = brain is null ? new RegionSpace(simulation.Variables) : brain.Space;
            folder.WriteMaps(Path.Combine(under, "truth", $"{noun}-{cluster + 1}_components"), space, own, components);
        }

        int done = 0;
        using var pool = new ComputePool(Environment.ProcessorCount);
        var writing = Task.WhenAll(
            ids.Select(
                (id, subject) =>
                    pool.RunAsync(
                        () =>
                        {
                            folder.WriteTable(
                                Path.Combine(under, "truth", "timecourses", $"{id}.tsv"),
                                components,
                                simulation.TimeCourses(subject)
                            );
                            WriteSubject(
                                folder.PathOf(Path.Combine(under, "subjects", id)),
                                simulation.Data(subject, maps)
                            );
                            terminal.Progress("Simulating", (double)Interlocked.Increment(ref done) / ids.Length);
                            return true;
                        },
                        CancellationToken.None
                    )
            )
        );
        writing.GetAwaiter().GetResult();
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
