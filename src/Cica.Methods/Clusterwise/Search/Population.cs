namespace Cica.Methods.Clusterwise;

/// <summary>The best results of one model's descents so far, and whether more are likely to better them.</summary>
/// <param name="resolution">Losses closer than this count as equal.</param>
/// <param name="clusters">The model's number of clusters.</param>
internal sealed class Population(double resolution, int clusters)
{
    private const int Size = 10;

    /// <summary>A result that places less than this share of the subjects otherwise than a better one adds nothing.</summary>
    private const double Alike = 0.05;

    /// <summary>The search has settled once so many descents have ended at its best loss.</summary>
    private const int Repeats = 10;

    /// <summary>A gain worth having, in resolutions: a millionth of the study's sum of squares.</summary>
    private const double WorthHaving = 100;

    /// <summary>Results this far above the best are still worth finishing, as parents: a ten-thousandth of that sum.</summary>
    private const double NearBest = 10_000;

    private readonly List<Optimum> _all = [];
    private int _descentsAtLastGain;
    private bool _startsAgree;

    /// <summary>Unlike each other, least loss first.</summary>
    public List<Optimum> Members { get; } = [];

    public Optimum Best => Members[0];

    public int Descents => _all.Count;

    public int DescentsAtBest => _all.Count(result => result.Loss <= Best.Loss + resolution);

    /// <summary>The descents that are still to be made if none of them gains.</summary>
    public int DescentsToSettle =>
        _startsAgree || DescentsAtBest >= Repeats
            ? 0
            : Math.Max(0, Patience(clusters) - (Descents - _descentsAtLastGain));

    /// <summary>The loss below which a result is of interest.</summary>
    public double LossToReach => Best.Loss + (NearBest * resolution);

    /// <summary>A search has settled after so many descents without a gain worth having. More clusters have more optima.</summary>
    public static int Patience(int clusters) => Math.Min(12 * (clusters - 1), 48);

    /// <summary>The best few distinct results whose losses are within <paramref name="margin"/> of the least.</summary>
    public IEnumerable<Optimum> Finalists(int count, double margin) =>
        _all.Where(result => result.Loss <= Best.Loss + margin)
            .OrderBy(result => Math.Round((result.Loss - Best.Loss) / resolution))
            .DistinctBy(result => ModelSearch.Signature(result.Partition))
            .Take(count);

    /// <summary>Takes in what the starts gave. If most ended in one place, the clusters lie apart and crossing is not needed.</summary>
    public void AddStarts(IReadOnlyList<Optimum> results)
    {
        foreach (var result in results)
        {
            Add(result);
        }

        _descentsAtLastGain = Descents;
        _startsAgree = DescentsAtBest >= Math.Max(5, 0.75 * Descents);
    }

    public void Add(Optimum result)
    {
        _all.Add(result);
        if (Members.Count > 0 && result.Loss < Best.Loss - (WorthHaving * resolution))
        {
            _descentsAtLastGain = Descents;
            _startsAgree = false;
        }

        var alike = Members.FindAll(member => AreAlike(member.Partition, result.Partition));
        if (alike.Exists(member => member.Loss <= result.Loss + resolution))
        {
            return;
        }

        Members.RemoveAll(alike.Contains);
        int place = Members.Count(member => member.Loss <= result.Loss + resolution);
        Members.Insert(place, result);
        if (Members.Count > Size)
        {
            Members.RemoveAt(Size);
        }
    }

    private static bool AreAlike(int[] first, int[] second)
    {
        int[] mates = Crossing.Mates(first, second);
        int subjects = first.Count(label => label >= 0);
        int apart = first.Where((label, subject) => label >= 0 && mates[label] != second[subject]).Count();
        return apart <= Alike * subjects;
    }
}
