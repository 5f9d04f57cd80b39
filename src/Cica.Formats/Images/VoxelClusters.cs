namespace Cica.Formats;

/// <summary>Connected parts of a thresholded map.</summary>
internal static class VoxelClusters
{
    private static readonly (int I, int J, int K)[] Faces =
    [
        (1, 0, 0),
        (-1, 0, 0),
        (0, 1, 0),
        (0, -1, 0),
        (0, 0, 1),
        (0, 0, -1),
    ];

    /// <summary>Groups voxels that share a face. Each cluster is a list of positions in <paramref name="voxels"/>.</summary>
    public static IEnumerable<List<int>> Of(Grid grid, IReadOnlyList<int> voxels)
    {
        var unseen = voxels.Index().ToDictionary(voxel => voxel.Item, voxel => voxel.Index);
        foreach (int seed in voxels)
        {
            if (!unseen.Remove(seed, out int first))
            {
                continue;
            }

            List<int> cluster = [first];
            for (int next = 0; next < cluster.Count; next++)
            {
                var (i, j, k) = grid.Position(voxels[cluster[next]]);
                foreach (var (di, dj, dk) in Faces)
                {
                    if (
                        grid.Contains(i + di, j + dj, k + dk)
                        && unseen.Remove(grid.Index(i + di, j + dj, k + dk), out int found)
                    )
                    {
                        cluster.Add(found);
                    }
                }
            }

            yield return cluster;
        }
    }
}
