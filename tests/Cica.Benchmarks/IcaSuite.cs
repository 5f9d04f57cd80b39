using Cica.Formats;
using Cica.Numerics;
using static Cica.Benchmarks.Bench;

namespace Cica.Benchmarks;

/// <summary>Whole runs of <c>cica ica</c>, from the scan's file to the maps' file.</summary>
internal static class IcaSuite
{
    public static void Run()
    {
        Tool("simulate ica --design wave --force --out wave");
        Header("Wave scan, 10 restarts", "Threads", "cica", "Its CPU time", "nibabel and scikit-learn", "Speed-up");
        foreach (
            var (mode, threads) in from mode in (string[])["spatial", "temporal"]
                                   from threads in (int[])[1, Environment.ProcessorCount]
                                   select (mode, threads)
        )
        {
            var runs = InTurn(
                5,
                () =>
                    Analyse(
                        $"ica wave/scan.nii --mask wave/mask.nii.gz --mode {mode} -q 3 --threads {threads} --no-report"
                    ),
                () => Python(Peer("single_ica.py"), $"wave/scan.nii wave/mask.nii.gz {mode} 3 10", threads)
            );
            Row(
                mode,
                threads,
                runs[0],
                $"{runs[0].CpuSeconds:0.00} s",
                runs[1],
                $"{runs[1].Seconds / runs[0].Seconds:0.00}"
            );
        }

        Header("Every default, one thread", "Mask", "cica", "Its CPU time");
        foreach (
            var (mode, mask) in from mode in (string[])["spatial", "temporal"]
                                from mask in (string[])["wave/mask.nii.gz", "none"]
                                select (mode, mask)
        )
        {
            var run = Analyse($"ica wave/scan.nii --mask {mask} --mode {mode} --threads 1");
            Row(mode, mask, run, $"{run.CpuSeconds:0.00} s");
        }

        WriteWholeBrain(Path.Combine(Scratch, "brain.nii"));
        Header("200,000 voxels x 500 volumes, with the report", "cica");
        Row("temporal, 20 components", Analyse("ica brain.nii --mode temporal -q 20"));
        Row("temporal, Kaiser's rule", Analyse("ica brain.nii --mode temporal"));
        File.Delete(Path.Combine(Scratch, "brain.nii"));
    }

    /// <summary>Twenty Laplace time courses on a baseline, in part of a larger grid.</summary>
    private static void WriteWholeBrain(string path)
    {
        var (grid, random) = (new Grid(80, 80, 60, Matrix.Identity(4)), new RandomStream(1, "whole brain"));
        var (maps, volume) = (random.Normal(20, 200_000), new double[grid.Count]);
        using var writer = NiftiWriter.Create(path, grid, 500, trSeconds: 1);
        for (int time = 0; time < 500; time++)
        {
            var inside = volume.AsSpan(90_000, maps.Columns);
            random.FillUniform(inside, 995, 1005);
            Level1.AddScaled(inside, 1, Dense.Multiply(Matrix.Create(1, 20, (_, _) => random.Laplace()), maps).Values);
            writer.Write(volume);
        }
    }
}
