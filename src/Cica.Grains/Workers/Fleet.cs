using Cica.Contracts;
using Cica.Methods;
using Orleans.Runtime.Placement;

namespace Cica.Grains;

/// <summary>The silos that are up, as Orleans' membership tells, and which subjects belong on each.</summary>
internal sealed class Fleet(IClusterMembershipService membership, IGrainFactory grains)
{
    private Roster? _roster;

    public IGrainFactory Grains => grains;

    /// <summary>In one order on every silo. The same array is returned until the membership changes.</summary>
    public SiloAddress[] Silos
    {
        get
        {
            var snapshot = membership.CurrentSnapshot;
            if (_roster is not { } roster || roster.Version != snapshot.Version)
            {
                var active = snapshot.Members.Values.Where(member => member.Status == SiloStatus.Active);
                _roster = roster = new Roster(
                    snapshot.Version,
                    [.. active.Select(member => member.SiloAddress).Order()]
                );
            }

            return roster.Silos.Length > 0 ? roster.Silos : throw new SiloUnavailableException("No silo is up yet.");
        }
    }

    /// <summary>Makes a grain call that activates its grain on <paramref name="silo"/>, unless it is active elsewhere.</summary>
    public static async Task<T> OnAsync<T>(SiloAddress silo, Func<Task<T>> call)
    {
        // Set inside an async method, the hint does not leak back to the caller.
        RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
        return await call();
    }

    /// <summary>The silo of each slice: the longest first, each to the silo that holds least so far.</summary>
    public static SiloAddress[] Place(StudyShape study, SiloAddress[] silos)
    {
        var owners = new SiloAddress[study.Slices.Count];
        var loads = new long[silos.Length];
        var sizes = study.Slices.Select(slice => slice.Subjects.Sum(subject => (long)study.Times[subject]));
        foreach (var (slice, size) in sizes.Index().OrderByDescending(slice => slice.Item))
        {
            int lightest = Array.IndexOf(loads, loads.Min());
            owners[slice] = silos[lightest];
            loads[lightest] += size;
        }

        return owners;
    }

    public IWorkerGrain Worker(SiloAddress silo) => grains.GetGrain<IWorkerGrain>(silo.ToParsableString());

    public Task<SiloInfo[]> DescribeAsync() => Task.WhenAll(Silos.Select(silo => Worker(silo).DescribeAsync()));

    public async Task<Guid[]> ListServedAsync() =>
        [.. (await Task.WhenAll(Silos.Select(silo => Worker(silo).ListServedAsync()))).SelectMany(calls => calls)];

    /// <summary>Has all silos read their subjects at once. A silo that misses this reads them when it needs them.</summary>
    public void WarmUp(string run, StudyShape study)
    {
        var silos = Silos;
        var slices = study.Slices.Zip(Place(study, silos)).ToLookup(held => held.Second, held => held.First);
        foreach (var silo in silos)
        {
            Worker(silo).WarmUpAsync(run, [.. slices[silo].SelectMany(slice => slice.Subjects)]).Ignore();
        }
    }

    public Task ReleaseAsync(string run) => Task.WhenAll(Silos.Select(silo => Worker(silo).ReleaseAsync(run)));

    private sealed record Roster(MembershipVersion Version, SiloAddress[] Silos);
}
