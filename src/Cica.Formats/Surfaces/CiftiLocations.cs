using System.Globalization;
using System.Xml.Linq;

namespace Cica.Formats;

/// <summary>What each row of a CIFTI file is, so that files can be matched whatever their order and whatever they leave out.</summary>
internal static class CiftiLocations
{
    /// <summary>Voxels are the same if their centres agree to a tenth of a millimetre.</summary>
    private const double StepsPerMillimetre = 10;

    private const int NoVoxel = int.MinValue;

    /// <summary>A vertex of a mesh of some size, or a voxel's place in the world, or a parcel's name.</summary>
    internal readonly record struct Location(string Structure, int A, int B, int C);

    /// <summary>The locations in the order of the data. Null if the XML does not describe them all.</summary>
    public static Location[]? Of(string layout, int total)
    {
        var map = XElement.Parse(layout);
        if (map.Element("Parcel") is not null)
        {
            var names = SafeNames.Distinct(
                map.Elements("Parcel").Select(parcel => parcel.Text("Name")),
                StringComparer.Ordinal
            );
            return Array.ConvertAll(names, name => new Location(name, 0, 0, NoVoxel));
        }

        Location[] locations =
        [
            .. map.Elements("BrainModel")
                .OrderBy(model => model.Number("IndexOffset"))
                .SelectMany(model => Of(model, map)),
        ];
        return locations.Length == total ? locations : null;
    }

    /// <summary>The place of the last voxel among some locations, for messages.</summary>
    public static string? LastVoxel(Location[]? locations) =>
        locations
            ?.Where(location => location.C != NoVoxel)
            .Select(at => $"({at.A / StepsPerMillimetre}, {at.B / StepsPerMillimetre}, {at.C / StepsPerMillimetre})")
            .LastOrDefault();

    private static IEnumerable<Location> Of(XElement model, XElement map)
    {
        string structure = model.Text("BrainStructure");
        if (model.Element("VoxelIndicesIJK") is { } voxels)
        {
            var transform = map.Descendants("TransformationMatrixVoxelIndicesIJKtoXYZ").FirstOrDefault();
            double[] affine = transform is null ? [] : Numbers(transform);
            double exponent = transform?.Number("MeterExponent") ?? double.NaN;
            double scale = StepsPerMillimetre * (double.IsFinite(exponent) ? Math.Pow(10, exponent + 3) : 1);
            int Along(int axis, double[] at) =>
                affine.Length < 12
                    ? (int)at[axis]
                    : (int)
                        Math.Round(
                            scale * (Numerics.Level1.Dot(affine.AsSpan(4 * axis, 3), at) + affine[(4 * axis) + 3])
                        );
            return Numbers(voxels)
                .Chunk(3)
                .Where(at => at.Length == 3)
                .Select(at => new Location(structure, Along(0, at), Along(1, at), Along(2, at)));
        }

        int mesh = (int)model.Number("SurfaceNumberOfVertices");
        var vertices = model.Element("VertexIndices") is { } listed
            ? Numbers(listed).Select(vertex => (int)vertex)
            : Enumerable.Range(0, (int)Math.Max(0, model.Number("IndexCount")));
        return vertices.Select(vertex => new Location(structure, mesh, vertex, NoVoxel));
    }

    private static double[] Numbers(XElement list) =>
        Array.ConvertAll(list.Words(), word =>
            double.TryParse(word, CultureInfo.InvariantCulture, out double value) ? value : double.NaN
        );
}
