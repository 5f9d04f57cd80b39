using Cica.Numerics;

namespace Cica.Formats;

/// <summary>How an atlas pools the voxels or vertices of scans into regions.</summary>
/// <param name="Labels">The regions' labels, in rising order.</param>
/// <param name="Atlas">The label image, if the atlas is a volume.</param>
/// <param name="Support">The variables to pool. If null, each scan's whole grid is, so that grids may differ.</param>
/// <param name="SupportLabels">The label of each variable of the support.</param>
internal sealed record Parcellation(int[] Labels, Atlas? Atlas, VariableSpace? Support, int[] SupportLabels)
{
    /// <summary>Reads an atlas for scans with these variables, which are <paramref name="masked"/> or all there are.</summary>
    public static Parcellation Read(string path, VariableSpace space, bool masked)
    {
        if (space is RegionSpace)
        {
            throw new InputException(
                $"{path}: an atlas needs images, but the inputs are tables or matrices. Leave out --atlas."
            );
        }

        if (space is not VolumeSpace volume)
        {
            int[] labels = Atlas.ToLabels(path, space.ReadSingleMap(path));
            return new(Atlas.LabelsIn(path, labels), null, space, labels);
        }

        var atlas = Atlas.Read(path);
        int[] inScans = atlas.LabelsAt(volume);
        _ = Atlas.LabelsIn(path, inScans);
        return new(Atlas.LabelsIn(path, atlas.Image), atlas, masked ? space : null, masked ? inScans : []);
    }

    public static Parcellation Read(BinaryReader reader)
    {
        var read = new Parcellation(
            reader.ReadArray<int>(),
            reader.ReadOptional(() => new Atlas(Grid.Read(reader), reader.ReadArray<int>())),
            reader.ReadOptional(() => VariableSpace.Read(reader, regions: false)),
            reader.ReadArray<int>()
        );
        bool sound =
            read.Atlas?.Image.Length == read.Atlas?.Grid.Count
            && (read.Support?.Count ?? 0) == read.SupportLabels.Length;
        return sound && (read.Atlas is not null || read.Support is not null) ? read : throw new InvalidDataException();
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Labels);
        writer.WriteOptional(
            Atlas,
            atlas =>
            {
                atlas.Grid.Write(writer);
                writer.WriteArray(atlas.Image);
            }
        );
        writer.WriteOptional(Support, support => support.Write(writer));
        writer.WriteArray(SupportLabels);
    }

    public bool AppliesTo(VariableSpace scan) => Support is null ? scan is VolumeSpace : scan.Supplies(Support);

    /// <summary>The variables of a scan that lie in regions with these labels, and for each the region's position.</summary>
    public (int[] Columns, int[] Regions) Members(VariableSpace scan, int[] labels)
    {
        // A space of its own, so that the scan does not keep the list of all its voxels.
        var whole = Support ?? new VolumeSpace(((VolumeSpace)scan).Grid);
        int[] regions = Indices.Find(Support is null ? Atlas!.LabelsAt((VolumeSpace)whole) : SupportLabels, labels);
        int[] columns = scan.Locate(whole),
            members = Indices.Where(regions.Length, i => regions[i] >= 0 && columns[i] >= 0);
        return (Indices.Pick(columns, members), Indices.Pick(regions, members));
    }

    /// <summary>The mean of an image's maps in each of the regions with these labels.</summary>
    public MapSet Average(string path, int[] labels)
    {
        int[] labelled = Support is null ? Indices.Where(Atlas!.Image.Length, voxel => Atlas.Image[voxel] > 0) : [];
        int[] regions = Indices.Find(Support is null ? Indices.Pick(Atlas!.Image, labelled) : SupportLabels, labels);
        var maps = (Support ?? new VolumeSpace(Atlas!.Grid, labelled)).ReadMaps(path, out var names);
        var (means, sizes) = (new Matrix(labels.Length, maps.Columns), new int[labels.Length]);
        int[] members = Indices.Where(regions.Length, i => regions[i] >= 0);
        Array.ForEach(members, i => sizes[regions[i]]++);
        Array.ForEach(members, i => Level1.AddScaled(means.Row(regions[i]), 1.0 / sizes[regions[i]], maps.Row(i)));
        return new(means, names);
    }
}
