namespace Cica.Formats;

/// <summary>A label image: the label of each voxel of its own grid, with 0 for the background.</summary>
internal sealed record Atlas(Grid Grid, int[] Image)
{
    /// <summary>Labels that were saved with a slope come back only nearly whole, such as 1.987.</summary>
    private const double Rounding = 0.2;

    /// <summary>A map with more distinct whole values than this is taken as a measurement, unless it is named as an atlas.</summary>
    private const int MostLabelsOfTemplate = 1200;

    public static Atlas Read(string path)
    {
        using var image = VolumeImage.Open(path);
        return image.Volumes == 1
            ? new(image.Grid, ToLabels(path, image.ReadNext<double>()))
            : throw new InputException(
                $"{path}: the atlas has {image.Volumes} volumes. Give one 3-D image with a whole number for each region."
            );
    }

    /// <summary>Whether a map that nobody has called an atlas looks like one.</summary>
    public static bool AreLabels(double[] values) =>
        Array.TrueForAll(values, IsLabel) && values.Select(Round).Distinct().Count() is > 1 and <= MostLabelsOfTemplate;

    public static int[] ToLabels(string path, double[] values) =>
        Array.FindIndex(values, value => !IsLabel(value)) is >= 0 and var at
            ? throw new InputException(
                $"{path}: the atlas holds {values[at]:G4}, which is no label. Give a whole number, 0 or more, to each region."
            )
            : Array.ConvertAll(values, Round);

    /// <summary>The labels that occur, in rising order and without the background.</summary>
    public static int[] LabelsIn(string path, int[] image) =>
        image.Where(label => label > 0).Distinct().Order().ToArray() switch
        {
            [] => throw new InputException(
                $"{path}: the atlas labels nothing in the scans. Check that both are in the same space."
            ),
            { Length: > Limits.Labels } => throw new InputException(
                $"{path}: the image is beyond the limit of {Limits.Labels:N0} labels. Check that it is an atlas."
            ),
            var labels => labels,
        };

    /// <summary>The label nearest to each voxel of a space.</summary>
    public int[] LabelsAt(VolumeSpace space) =>
        Array.ConvertAll(Resampling.NearestVoxels(Grid, space.Grid, space.Voxels), voxel =>
            voxel < 0 ? 0 : Image[voxel]
        );

    private static bool IsLabel(double value) =>
        double.IsNaN(value)
        || (value is > -Rounding and < int.MaxValue && Math.Abs(value - Math.Round(value)) < Rounding);

    private static int Round(double value) => double.IsNaN(value) ? 0 : (int)Math.Round(value);
}
