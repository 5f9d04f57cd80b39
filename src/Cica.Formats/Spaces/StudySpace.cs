namespace Cica.Formats;

/// <summary>Where a variable lies in the scans' grid, and in the world.</summary>
public sealed record Voxel
{
    /// <summary>The index along the image's first axis, counted from 0.</summary>
    public required int I { get; init; }

    /// <summary>The index along the second axis.</summary>
    public required int J { get; init; }

    /// <summary>The index along the third axis.</summary>
    public required int K { get; init; }

    /// <summary>The first coordinate of the voxel's centre, in millimetres.</summary>
    public required double X { get; init; }

    /// <summary>The second coordinate.</summary>
    public required double Y { get; init; }

    /// <summary>The third coordinate.</summary>
    public required double Z { get; init; }
}

/// <summary>Maps on a study's variables.</summary>
public sealed class NamedMaps
{
    /// <summary>A row for each variable and a column for each map.</summary>
    public required Matrix Values { get; init; }

    /// <summary>The name of each map.</summary>
    public required IReadOnlyList<string> Names { get; init; }
}

/// <summary>
/// What a study's variables are: voxels, vertices or regions. Row i of every map in a result belongs to variable i here.
/// </summary>
public sealed class StudySpace
{
    internal StudySpace(VariableSpace variables) => Variables = variables;

    /// <summary>The number of variables.</summary>
    public int Count => Variables.Count;

    /// <summary>A label for each variable. An unnamed one has its number in the input, counted from 1.</summary>
    public IReadOnlyList<string> Names => Variables.Names;

    /// <summary>What one variable is called, such as "voxel" or "region".</summary>
    public string Noun => Variables.Noun;

    /// <summary>Whether the variables are voxels, so that <see cref="VoxelOf"/> can place them.</summary>
    public bool HasVoxels => Variables is VolumeSpace;

    internal VariableSpace Variables { get; }

    /// <summary>The voxel to which a row of a map belongs.</summary>
    /// <param name="variable">The row, counted from 0.</param>
    /// <exception cref="InvalidOperationException">The variables are not voxels.</exception>
    public Voxel VoxelOf(int variable)
    {
        if (Variables is not VolumeSpace volume)
        {
            throw new InvalidOperationException($"Each variable is a {Noun}, not a voxel. Check HasVoxels first.");
        }

        ArgumentOutOfRangeException.ThrowIfNegative(variable);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(variable, Count);
        var (i, j, k) = volume.Grid.Position(volume.Voxels[variable]);
        var (x, y, z) = volume.Grid.ToMillimetres(i, j, k);
        return new()
        {
            I = i,
            J = j,
            K = k,
            X = x,
            Y = y,
            Z = z,
        };
    }

    /// <summary>Writes maps in the kind of file that the study came in: NIfTI, CIFTI, GIFTI or a table.</summary>
    /// <param name="pathWithoutExtension">Where to write. The extension is added, and a file that is there is replaced.</param>
    /// <param name="maps">A row for each variable and a column for each map.</param>
    /// <param name="names">A name for each map, or null to number them.</param>
    /// <returns>The path of the file.</returns>
    /// <exception cref="InputException">The maps are not on these variables, or the file cannot be written.</exception>
    public string WriteMaps(string pathWithoutExtension, Matrix maps, IReadOnlyList<string>? names = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(pathWithoutExtension);
        ArgumentNullException.ThrowIfNull(maps);
        if (maps.Rows != Count)
        {
            throw new InputException(
                $"The maps have {Phrase.Count(maps.Rows, "row")}, but the study has {Phrase.Count(Count, "variable")}. Give a row for each."
            );
        }

        names ??= MapSet.Numbered(maps.Columns);
        if (names.Count != maps.Columns)
        {
            throw new InputException(
                $"There are {Phrase.Count(names.Count, "name")} for {Phrase.Count(maps.Columns, "map")}. Give one for each."
            );
        }

        return Variables.WriteMaps(pathWithoutExtension, maps, names);
    }

    /// <summary>
    /// Reads a file's maps at these variables. Images on another grid are resampled, and an image of labels gives an
    /// indicator map for each label.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read, or its maps are zero at all of these variables.</exception>
    public NamedMaps ReadMaps(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        var values = Variables.ReadMaps(path, out var names);
        return new() { Values = values, Names = names };
    }

    /// <summary>The whole of which the variables are part, such as the scans' grid.</summary>
    public override string ToString() => Variables.ToString();
}
