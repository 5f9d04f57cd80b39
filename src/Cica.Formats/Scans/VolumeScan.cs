namespace Cica.Formats;

/// <summary>A 4-D image, of which no more than one unmasked volume is ever in memory.</summary>
internal sealed class VolumeScan : Scan
{
    private VolumeScan(StudyFile file, VolumeImage image)
        : base(file)
    {
        Times = image.Volumes;
        Space = new VolumeSpace(image.Grid);
        Warnings.AddRange(image.Warnings);
    }

    public override int Times { get; }

    public override VolumeSpace Space { get; }

    public static VolumeScan Open(StudyFile file)
    {
        using var image = VolumeImage.Open(file.Path);
        if (image.Volumes == 1)
        {
            throw FileProblem.NotSeries(
                file.Path,
                "the image is one 3-D volume, not a series. Stack a scan's volumes with: cica convert VOLUME... --out scan.nii.gz"
            );
        }

        if (image.Header.HoldsVectors)
        {
            throw FileProblem.NotSeries(
                file.Path,
                "the image holds a vector at each voxel, as a warp field does, and has no axis of time. Give the scan."
            );
        }

        return new(file, image)
        {
            TrSeconds = image.TrSeconds,
            UnitlessStep = image.Header.HasTimeUnit ? null : Timing.Seconds(image.Step),
            IsSingle = image.Header.Element.FitsSingle,
        };
    }

    public override void ReadFrames<T>(Action<ReadOnlySpan<T>> sink)
    {
        using var image = VolumeImage.Open(File.Path, hash: true);
        if (image.Volumes != Times || !image.Grid.Matches(Space.Grid))
        {
            throw FileProblem.Changed(File.Path);
        }

        var volume = image.ReadNext<T>();
        sink(volume);
        for (int time = 1; time < Times; time++)
        {
            image.ReadNext<T>(volume);
            sink(volume);
        }

        Inputs = image.Finish();
    }
}
