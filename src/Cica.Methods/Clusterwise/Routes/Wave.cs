namespace Cica.Methods.Clusterwise;

/// <summary>A batch of questions to the subjects, each about one cluster at one number of components.</summary>
internal sealed class Wave
{
    private readonly ILookup<int, int> _rows;
    private readonly Lock _lock = new();
    private Array? _shared;

    /// <param name="queries">The questions, one for each row of the answer.</param>
    /// <param name="subspaces">The solution of each of <see cref="Problem.Solves"/>.</param>
    public Wave(IReadOnlyList<ClusterQuery> queries, IReadOnlyList<Subspace> subspaces)
    {
        Subspaces = subspaces;
        Components = [.. queries.Select(query => query.Components)];
        var solutions = Enumerable.Range(0, subspaces.Count).ToLookup(index => subspaces[index].Members);
        _rows = Enumerable.Range(0, queries.Count).ToLookup(row => Serving(queries[row]));

        int Serving(ClusterQuery query) =>
            solutions[query.Members]
                .Where(index => subspaces[index].Components >= query.Components)
                .MinBy(index => subspaces[index].Components);
    }

    public IReadOnlyList<Subspace> Subspaces { get; }

    /// <summary>The number of components in each question.</summary>
    public int[] Components { get; }

    public IEnumerable<int> RowsOf(int subspace) => _rows[subspace];

    /// <summary>What a route derives from the whole wave, made once for all the slices on a silo.</summary>
    public T[] Shared<T>(Func<T[]> make)
    {
        lock (_lock)
        {
            _shared ??= make();
            return (T[])_shared;
        }
    }
}
