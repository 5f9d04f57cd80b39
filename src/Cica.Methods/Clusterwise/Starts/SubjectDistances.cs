namespace Cica.Methods.Clusterwise;

/// <summary>The distances sqrt(1 - modified RV) between the subjects' own networks, in tiles across the silos.</summary>
internal static class SubjectDistances
{
    /// <summary>Maps in a tile's side, at most: enough for a fast product, and their cross products stay small.</summary>
    private const int TileMaps = 1024;

    /// <summary>The most that this holds on one silo.</summary>
    public static long Bytes(StudyShape shape, int[] components, Resources resources)
    {
        long maps = (long)TileSubjects(shape, components[^1], resources) * (components[^1] + 1);
        long own = (long)Math.Min(shape.Times.Max(), shape.Variables) * (shape.Times.Max() + (3 * components[^1]));
        long perThread = (2 * maps * shape.Variables) + (maps * maps) + own;
        return sizeof(double)
            * ((resources.Threads * perThread) + ((components.Length + 2L) * shape.Subjects * shape.Subjects));
    }

    /// <summary>A subjects x subjects matrix for each number of components, which must rise.</summary>
    public static async Task<Matrix[]> ComputeAsync(IJob job, Preprocessing preprocessing, int[] components)
    {
        int subjects = job.Study.Subjects,
            side = TileSubjects(preprocessing.Apply(job.Study), components[^1], job.Resources);
        Slice[] groups =
        [
            .. Enumerable.Range(0, subjects).Chunk(side).Select(group => new Slice(group[0], group.Length)),
        ];
        RvTileStep[] tiles =
        [
            .. groups.SelectMany(
                (left, a) => groups[..(a + 1)].Select(right => new RvTileStep(preprocessing, left, right, components))
            ),
        ];
        var results = await job.MapAsync("Comparing subjects", tiles);
        return
        [
            .. components.Select(
                (_, k) =>
                {
                    var products = new Matrix(subjects, subjects);
                    foreach (var (tile, result) in tiles.Zip(results))
                    {
                        result[k]
                            .View.CopyTo(
                                products.View.Block(
                                    tile.Left.First,
                                    tile.Right.First,
                                    tile.Left.Count,
                                    tile.Right.Count
                                )
                            );
                    }

                    return new Matrix(
                        subjects,
                        subjects,
                        [.. ModifiedRv.Normalize(products).Values.Select(rv => Math.Sqrt(Math.Max(0, 1 - rv)))]
                    );
                }
            ),
        ];
    }

    private static int TileSubjects(StudyShape shape, int components, Resources resources)
    {
        double perSubject = 2.0 * sizeof(double) * shape.Variables * (components + 1) * resources.Threads;
        return (int)
            Math.Clamp(Math.Min(TileMaps / components, resources.MemoryBytes / 4 / perSubject), 1, shape.Subjects);
    }

    private sealed record RvTileStep(Preprocessing Preprocessing, Slice Left, Slice Right, int[] Components)
        : Step<Matrix[]>
    {
        internal override Matrix[] Run(StudyData study)
        {
            var left = OwnMaps(study, Left);
            return ModifiedRv.Products(left, Left == Right ? left : OwnMaps(study, Right), Components[^1], Components);
        }

        // The coefficient ignores rotation, so a subject's principal maps stand for its independent ones.
        private Matrix OwnMaps(StudyData study, Slice group) =>
            ModifiedRv.Stack(
                group.Count,
                Preprocessing.Apply(study.Shape).Variables,
                Components[^1],
                index =>
                {
                    var subject = PreparedSubject.Of(study, Preprocessing, group.First + index);
                    return subject.OwnMaps(
                        study.Derived((subject, Components[^1]), () => subject.OwnPairs(Components[^1], 1e-10))
                    );
                }
            );
    }
}
