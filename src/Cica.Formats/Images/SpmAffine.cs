namespace Cica.Formats;

/// <summary>The .mat file in which SPM keeps the affine of an ANALYZE image, whose own header has none.</summary>
internal static class SpmAffine
{
    /// <summary>Such a file has a 4 x 4 matrix for each volume, and nothing else of any size.</summary>
    private const int LargestBytes = 1 << 20;

    /// <summary>The affine beside an image, for voxels counted from 0, with its file; null if there is none.</summary>
    public static (Matrix Affine, InputFile File)? Beside(string image, bool hash)
    {
        if (FileNames.Companion(image, ".mat") is not { } path || new FileInfo(path).Length is 0 or > LargestBytes)
        {
            return null;
        }

        using var source = ByteSource.Open(path, hash);
        var arrays = MatFile.Read(source).Arrays.FindAll(array => array.Shape is [4, 4, ..] && array.Values.Length > 0);

        // SPM99's M is the affine before the flip of x, which later versions include in mat.
        var stored = arrays.Find(array => array.Name == "mat") ?? arrays.Find(array => array.Name == "M");
        if (stored is null)
        {
            return null;
        }

        double flip = stored.Name == "M" ? -1 : 1;
        var affine = Matrix.Create(4, 4, (row, column) => (row == 0 ? flip : 1) * stored.At(row + (4 * column)));
        for (int row = 0; row < 3; row++)
        {
            affine[row, 3] += affine[row, 0] + affine[row, 1] + affine[row, 2];
        }

        if (!Grid.IsUsable(affine))
        {
            throw FileProblem.Damaged(path, "its affine has no inverse");
        }

        return (affine, source.Finish());
    }
}
