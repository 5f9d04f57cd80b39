namespace Cica.Formats;

/// <summary>A 4-D image, of which no more than one unmasked volume is ever in memory.</summary>
internal sealed class VolumeScan : Scan
{
    private VolumeScan(StudyFile file, VolumeImage image)
        : base(file) =>
        (Times, Space, FormsDisagree) = (
            image.Volumes,
            new VolumeSpace(image.Grid),
            image.Header.FormsDisagreeOnHandedness
        );

    public override int Times { get; }

    public override VolumeSpace Space { get; }

    /// <summary>Whether the qform and the sform disagree about left and right.</summary>
    public bool FormsDisagree { get; }

    public static VolumeScan Open(StudyFile file)
    {
        using var image = VolumeImage.Open(file.Path);
        return image.Volumes > 1
            ? new(file, image) { TrSeconds = image.TrSeconds, IsSingle = image.Header.Element.FitsSingle }
            : throw FileProblem.NotSeries(
                file.Path,
                "the image is one 3-D volume, not a series. Stack a scan's volumes with: cica convert VOLUME... --out scan.nii.gz"
            );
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
