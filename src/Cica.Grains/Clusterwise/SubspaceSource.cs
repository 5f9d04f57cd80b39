using System.Collections.Concurrent;
using Cica.Methods.Clusterwise;

namespace Cica.Grains;

/// <summary>
/// Where the grains of one silo get subspaces: from its cache, from a solve here, or from the cluster's grain on another
/// silo. However many ask at once, each is solved or fetched once.
/// </summary>
internal sealed class SubspaceSource
{
    /// <summary>Waves are asked about by all slices at once, so only the latest few are of any use.</summary>
    private const int WavesKept = 2;

    private readonly Workspace _workspace;
    private readonly Fleet _fleet;
    private readonly StreamedSolves? _streamed;
    private readonly ConcurrentDictionary<(MemberSet, int), Lazy<Task<Subspace>>> _solving = new(),
        _fetching = new();
    private readonly List<(long Id, Lazy<Task<Wave>> Wave)> _waves = [];

    private SubspaceSource(Workspace workspace, Problem problem, Fleet fleet)
    {
        (_workspace, _fleet, Route) = (workspace, fleet, SubspaceRoute.Of(workspace.Data, problem));
        _streamed = Route is StreamingRoute streaming ? new StreamedSolves(workspace, streaming, fleet) : null;
    }

    public SubspaceRoute Route { get; }

    public static SubspaceSource Of(Workspace workspace, Problem problem, Fleet fleet) =>
        workspace.Data.Derived((typeof(SubspaceSource), problem), () => new SubspaceSource(workspace, problem, fleet));

    /// <summary>Solves on this silo. Unless it must be repeatable, it starts from the parent's subspace if that can be had.</summary>
    public Task<Subspace> SolveAsync(ClusterQuery query) => OnceAsync(_solving, query, async () =>
        {
            bool warm = !Route.Problem.Repeatable && !Route.SolvesDirectly(query.Members);
            var parent = warm
                ? Route.Recall(query with { Components = 0 }) ?? await PeekParentAsync(query.Parent)
                : null;
            return await SolveAsync(query, parent, Purpose.Search);
        });

    /// <summary>Solves on this silo from the given start, and keeps nothing.</summary>
    public Task<Subspace> SolveAsync(ClusterQuery query, Subspace? parent, Purpose purpose) =>
        _streamed?.SolveAsync(query, parent, purpose)
        ?? _workspace.ComputeAsync(() => Route.Solve(query, parent, purpose));

    public Task<Subspace> FetchAsync(ClusterQuery query) =>
        OnceAsync(_fetching, query, async () =>
            _workspace.Open(
                await Grain(query.Members).GetAsync(_workspace.Wrap(new SolveRequest(Route.Problem, query)))
            )
        );

    public async Task<Wave> FetchAsync(WaveRequest request)
    {
        Lazy<Task<Wave>>? wave;
        lock (_waves)
        {
            if ((wave = _waves.Find(known => known.Id == request.Id).Wave) is null)
            {
                wave = new(async () =>
                    new Wave(
                        request.Queries,
                        await Task.WhenAll(Route.Problem.Solves(request.Queries).Select(FetchAsync))
                    )
                );
                _waves.Add((request.Id, wave));
                _waves.RemoveRange(0, Math.Max(0, _waves.Count - WavesKept));
            }
        }

        try
        {
            return await wave.Value;
        }
        catch
        {
            // The coordinator will ask again, and must not be handed this failure a second time.
            lock (_waves)
            {
                _waves.Remove((request.Id, wave));
            }

            throw;
        }
    }

    private async Task<Subspace?> PeekParentAsync(MemberSet? members)
    {
        if (members is null)
        {
            return null;
        }

        var any = new ClusterQuery(members, 0);
        return Route.Recall(any)
            ?? (
                _fleet.Silos.Length == 1
                    ? null
                    : _workspace.Open(
                        await Grain(members).PeekAsync(_workspace.Wrap(new SolveRequest(Route.Problem, any)))
                    )
            );
    }

    private IClusterGrain Grain(MemberSet members) => ClusterGrain.For(_fleet.Grains, _workspace.Job, members);

    private async Task<Subspace> OnceAsync(
        ConcurrentDictionary<(MemberSet, int), Lazy<Task<Subspace>>> underWay,
        ClusterQuery query,
        Func<Task<Subspace>> get
    )
    {
        var key = (query.Members, query.Components);
        return Route.Recall(query) ?? await underWay.GetOrAdd(key, _ => new(GetAndKeepAsync)).Value;

        async Task<Subspace> GetAndKeepAsync()
        {
            try
            {
                // Off the asking grain's scheduler, since other grains will wait for this too.
                var subspace = await Task.Run(get).ConfigureAwait(false);
                Route.Keep(subspace);
                return subspace;
            }
            finally
            {
                underWay.TryRemove(key, out _);
            }
        }
    }
}
