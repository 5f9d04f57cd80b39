using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>The distances sqrt(1 - modified RV) between the subjects' own networks, in tiles across the silos.</summary>
internal static class SubjectDistances
{
    /// <summary>Maps in a tile's side, at most: enough for a fast product, and their cross products stay small.</summary>
    private const int TileMaps = 1280;

    /// <summary>The most that this holds on one silo.</summary>
    public static long Bytes(StudyShape shape, int[] components, Resources resources)
    {
        long maps = (long)TileSubjects(shape, components) * components[^1];
        long order = Math.Min(shape.Times.Max(), shape.Variables);
        long panels = 4 * maps * Math.Min(shape.Variables, CenteredSamples.PanelWidth);
        long perThread = panels + (maps * maps) + (order * (shape.Times.Max() + (3 * components[^1])));
        long kept = shape.Subjects * (((components.Length + 2L) * shape.Subjects) + (order * components[^1]));
        return sizeof(double) * ((resources.Threads * perThread) + kept);
    }

    /// <summary>A subjects x subjects matrix for each number of components, which must rise.</summary>
    public static async Task<Matrix[]> ComputeAsync(IJob job, Preprocessing preprocessing, int[] components)
    {
        int subjects = job.Study.Subjects;
        int side = TileSubjects(job.Study, components);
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
        var results = await job.MapAsync("Comparing the subjects", tiles);
        return [.. components.Select((_, k) => Distances(subjects, tiles, [.. results.Select(result => result[k])]))];
    }

    private static Matrix Distances(int subjects, RvTileStep[] tiles, Matrix[] parts)
    {
        var products = new Matrix(subjects, subjects);
        foreach (var (tile, part) in tiles.Zip(parts))
        {
            part.View.CopyTo(products.View.Block(tile.Left.First, tile.Right.First, part.Rows, part.Columns));
        }

        double[] coefficients = ModifiedRv.Normalize(products).Values;
        return new Matrix(subjects, subjects, Array.ConvertAll(coefficients, rv => Math.Sqrt(Math.Max(0, 1 - rv))));
    }

    /// <summary>It depends on neither threads nor memory, so that a job can resume from its tiles with others.</summary>
    private static int TileSubjects(StudyShape shape, int[] components) =>
        Math.Clamp(TileMaps / components[^1], 1, shape.Subjects);

    // The coefficient ignores rotation, so a subject's principal maps stand for its independent ones.
    private sealed record RvTileStep(Preprocessing Preprocessing, Slice Left, Slice Right, int[] Components)
        : Step<Matrix[]>
    {
        internal override Matrix[] Run(StudyData study)
        {
            var sums = new ModifiedRv.Sums(Left.Count, Right.Count, Components);
            var first = PreparedSubject.Of(study, Preprocessing, Left.First);
            for (int panel = 0; panel < first.Panels; panel++)
            {
                using var left = OwnMaps(study, Left, panel, first.Panel(panel).Count);
                if (Left == Right)
                {
                    sums.AddWithin(left.View);
                }
                else
                {
                    using var right = OwnMaps(study, Right, panel, first.Panel(panel).Count);
                    sums.Add(left.View, right.View);
                }
            }

            return sums.Products();
        }

        private PooledMatrix<double> OwnMaps(StudyData study, Slice group, int panel, int variables)
        {
            int width = Components[^1];
            var stack = new PooledMatrix<double>(group.Count * width, variables);
            Compute.For(group.Count, index =>
            {
                var subject = PreparedSubject.Of(study, Preprocessing, group.First + index);
                var pairs = study.Derived((subject, width), () => subject.OwnPairs(width));
                subject.ReadOwnMaps(pairs, panel, stack.View.RowRange(index * width, width));
            });
            return stack;
        }
    }
}
