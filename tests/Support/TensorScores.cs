using Cica.Numerics;

namespace Cica.Tests;

/// <summary>How well estimates recover a truth.</summary>
internal static class TensorScores
{
    /// <summary>The |congruence| of each true column with its match, where the maps decide the matches.</summary>
    public static double[] Of(Matrix trueMaps, Matrix maps, Matrix truth = null, Matrix estimate = null)
    {
        var alike = Descriptive.Congruences(truth ?? trueMaps, estimate ?? maps);
        return
        [
            .. Assignment
                .MostAlike(Descriptive.Congruences(trueMaps, maps))
                .Select((found, k) => Math.Abs(alike[k, found])),
        ];
    }
}
