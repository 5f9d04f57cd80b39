using System.Runtime.InteropServices;
using Cica.Contracts;
using Cica.Methods;
using Cica.Methods.Clusterwise;
using Orleans.Concurrency;

namespace Cica.Grains;

/// <summary>A set of subjects in a job. Its key is made from that set, so starts that reach the same cluster meet here.</summary>
[Alias("cica.cluster")]
internal interface IClusterGrain : IGrainWithStringKey
{
    /// <summary>Finds the subspace, keeps it for those who will ask, and gives what it captures of the members.</summary>
    [Alias("solve")]
    [ResponseTimeout(SiloServices.LongCall)]
    Task<double> SolveAsync(Envelope<SolveRequest> request);

    /// <summary>The subspace, solved again if it has been dropped.</summary>
    [Alias("get")]
    [ResponseTimeout(SiloServices.LongCall)]
    Task<Envelope<Subspace>> GetAsync(Envelope<SolveRequest> request);

    /// <summary>The subspace if it is at hand, for another cluster to start from.</summary>
    [Alias("peek")]
    Task<Envelope<Subspace?>> PeekAsync(Envelope<SolveRequest> request);

    /// <summary>Solves, and gives what the subspace captures of each subject (columns) at each number of components.</summary>
    [Alias("captured")]
    [ResponseTimeout(SiloServices.LongCall)]
    Task<Envelope<Matrix>> CapturedAsync(Envelope<ScoreRequest> request);

    /// <inheritdoc cref="IClusterSolver.SolveWorthsAsync"/>
    [Alias("worths")]
    [ResponseTimeout(SiloServices.LongCall)]
    Task<Envelope<SolvedWorth[]>> SolveWorthsAsync(Envelope<ChangesRequest> request);

    /// <inheritdoc cref="IClusterSolver.FinishAsync"/>
    [Alias("finish")]
    [ResponseTimeout(SiloServices.LongCall)]
    Task<Envelope<Networks[]>> FinishAsync(Envelope<FinishRequest> request);
}

/// <summary>The subspace itself lies in the silo's <see cref="SubspaceSource"/>, where memory is counted.</summary>
[Reentrant]
[GrainType("cica.cluster")]
internal sealed class ClusterGrain(Workspaces workspaces, Fleet fleet) : WorkspaceGrain(workspaces), IClusterGrain
{
    public static IClusterGrain For(IGrainFactory grains, string job, MemberSet members) =>
        grains.GetGrain<IClusterGrain>(
            $"{job}/{Blobs.NameOf(sink => sink(MemoryMarshal.AsBytes(members.Subjects.AsSpan())))}"
        );

    public async Task<double> SolveAsync(Envelope<SolveRequest> request)
    {
        var (problem, cluster) = Workspace.Open(request);
        var subspace = await Source(problem).SolveAsync(cluster);
        return subspace.Captured(cluster.Components);
    }

    public async Task<Envelope<Subspace>> GetAsync(Envelope<SolveRequest> request)
    {
        var (problem, cluster) = Workspace.Open(request);
        return Workspace.Wrap(await Source(problem).SolveAsync(cluster));
    }

    public Task<Envelope<Subspace?>> PeekAsync(Envelope<SolveRequest> request)
    {
        var (problem, cluster) = Workspace.Open(request);
        return Task.FromResult(Workspace.Wrap(Source(problem).Route.Recall(cluster)));
    }

    public async Task<Envelope<Matrix>> CapturedAsync(Envelope<ScoreRequest> request)
    {
        var (problem, cluster, components) = Workspace.Open(request);
        var source = Source(problem);
        var wave = new Wave(
            [.. components.Select(count => cluster with { Components = count })],
            [await source.SolveAsync(cluster)]
        );
        var everyone = new Slice(0, Workspace.Data.Shape.Subjects);
        return Workspace.Wrap(await Workspace.ComputeAsync(() => source.Route.Captured(everyone, wave)));
    }

    public async Task<Envelope<SolvedWorth[]>> SolveWorthsAsync(Envelope<ChangesRequest> request)
    {
        var (problem, cluster, changes) = Workspace.Open(request);
        var source = Source(problem);
        var own = await source.SolveAsync(cluster);
        return Workspace.Wrap(await Task.WhenAll(changes.Select(SolveWorthAsync)));

        async Task<SolvedWorth> SolveWorthAsync(Change change) =>
            own.WorthOfChange(await source.SolveAsync(cluster.After(change), own, Purpose.Confirm));
    }

    public async Task<Envelope<Networks[]>> FinishAsync(Envelope<FinishRequest> request)
    {
        var (problem, members, components, rotation) = Workspace.Open(request);
        var source = Source(problem);
        var cluster = new ClusterQuery(members, components.Max());

        // The result must owe nothing to the search's history, so only a repeatable subspace may start it.
        bool warm = problem.Repeatable && !source.Route.SolvesDirectly(members);
        var subspace = await source.SolveAsync(cluster, warm ? await source.SolveAsync(cluster) : null, Purpose.Report);
        return Workspace.Wrap(
            await Workspace.ComputeAsync(() => Networks.From(source.Route, subspace, components, rotation))
        );
    }

    private SubspaceSource Source(Problem problem) => SubspaceSource.Of(Workspace, problem, fleet);
}
