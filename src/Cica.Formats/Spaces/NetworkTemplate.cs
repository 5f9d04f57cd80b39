using Cica.Numerics;

namespace Cica.Formats;

/// <summary>Named reference networks at a study's variables.</summary>
/// <param name="File">Where they came from.</param>
/// <param name="Names">A name for each.</param>
/// <param name="Maps">A row for each, with mean 0 and mean square 1.</param>
internal sealed record NetworkTemplate(InputFile File, string[] Names, Matrix Maps)
{
    /// <summary>A map that correlates less than this with every reference is named after none.</summary>
    public const double LeastCorrelation = 0.25;

    /// <param name="path">Maps, or an image of labels, each of which is then a network.</param>
    /// <param name="labels">A table of their names, or null for the one beside the file.</param>
    /// <param name="space">The study's variables.</param>
    public static NetworkTemplate Read(string path, string? labels, VariableSpace space)
    {
        var maps = space.ReadMaps(path, out var own);

        // Labels are named by their numbers, and the maps of an image are counted from 1.
        bool areLabels = own.All(name => int.TryParse(name, out _));
        int[] numbers = [.. own.Select((name, k) => areLabels ? int.Parse(name, null) : k + 1)];
        string Unnamed(string name, int k) =>
            areLabels ? $"template label {name}"
            : name == $"map {k + 1}" ? $"template {name}"
            : name;
        string[] names = LabelTable.Find(path, labels, numbers)?.Names ?? [.. own.Select(Unnamed)];
        var rows = Matrix.FromRows([.. names.Select((_, k) => Descriptive.Standardized(maps.Column(k)))]);
        return new(InputFiles.Hash(path), names, rows);
    }

    public static NetworkTemplate FromBytes(byte[] bytes, string source) => StoredForm.Unpack(bytes, source, reader =>
        {
            var file = InputFiles.Read(reader);
            string[] names = reader.ReadList(reader.ReadString);
            int variables = reader.ReadInt32();
            double[] values = Array.ConvertAll(reader.ReadArray<float>(), value => (double)value);
            return new NetworkTemplate(file, names, new Matrix(names.Length, variables, values));
        });

    public byte[] ToBytes() =>
        StoredForm.Pack(writer =>
        {
            InputFiles.Write(writer, File);
            writer.WriteList(Names, writer.Write);
            writer.Write(Maps.Columns);
            writer.WriteArray(Array.ConvertAll(Maps.Values, value => (float)value));
            new NamedFields().Write(writer);
        });

    /// <summary>The networks at some of the variables that they were read at, or null if those are other variables.</summary>
    /// <param name="whole">The variables that they were read at.</param>
    /// <param name="part">Those that a method kept.</param>
    public NetworkTemplate? At(VariableSpace whole, VariableSpace part)
    {
        if (part == whole)
        {
            return this;
        }

        int[]? positions = (whole, part) switch
        {
            (VolumeSpace all, VolumeSpace some) => Indices.Find(some.Voxels, all.Voxels),

            // Rows that are merely counted may as well be time points.
            (_, RegionSpace { IsNamed: false, Parcellation: null }) => null,
            _ when whole.GetType() == part.GetType() => Indices.Find(part.Names, whole.Names),
            _ => null,
        };
        if (positions is null || positions.Contains(-1))
        {
            return null;
        }

        var kept = Maps.SelectColumns(positions);
        return this with { Maps = Matrix.FromRows([.. Names.Select((_, k) => Descriptive.Standardized(kept.Row(k)))]) };
    }

    /// <summary>The reference with which a map correlates most, of either sign, and Pearson's correlation with it.</summary>
    public (string Name, double Correlation) BestMatch(double[] map)
    {
        double[] standardized = Descriptive.Standardized(map);
        double[] correlations = [.. Names.Select((_, k) => Level1.Dot(Maps.Row(k), standardized) / map.Length)];
        int best = Ranking.IndexOfGreatest(Array.ConvertAll(correlations, Math.Abs));
        return (Names[best], correlations[best]);
    }
}
