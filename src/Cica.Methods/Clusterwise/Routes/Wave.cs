namespace Cica.Methods.Clusterwise;

/// <summary>A batch of questions to the subjects: how much of you lies in this subspace's first so many directions?</summary>
internal sealed class Wave
{
    private readonly ILookup<int, int> _rows;
    private readonly Lock _lock = new();
    private Matrix? _shared;

    /// <param name="queries">The questions, one for each row of the answer.</param>
    /// <param name="subspaces">A solution for each distinct cluster among them.</param>
    public Wave(IReadOnlyList<ClusterQuery> queries, IReadOnlyList<Subspace> subspaces)
    {
        var indices = subspaces.Index().ToDictionary(subspace => subspace.Item.Members, subspace => subspace.Index);
        Subspaces = subspaces;
        Components = [.. queries.Select(query => query.Components)];
        _rows = Enumerable.Range(0, queries.Count).ToLookup(row => indices[queries[row].Members]);
    }

    public IReadOnlyList<Subspace> Subspaces { get; }

    /// <summary>The number of components in each question.</summary>
    public int[] Components { get; }

    public IEnumerable<int> RowsOf(int subspace) => _rows[subspace];

    /// <summary>What a route derives from the whole wave, made once for all the slices on a silo.</summary>
    public Matrix Shared(Func<Matrix> make)
    {
        lock (_lock)
        {
            return _shared ??= make();
        }
    }
}
