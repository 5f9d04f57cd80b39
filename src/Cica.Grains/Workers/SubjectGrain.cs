using System.Globalization;
using Cica.Methods;
using Cica.Methods.Clusterwise;
using Orleans.Concurrency;

namespace Cica.Grains;

/// <summary>A <see cref="Slice"/> of a job's subjects, on the silo that holds their samples.</summary>
[Alias("cica.subject")]
internal interface ISubjectGrain : IGrainWithStringKey
{
    [Alias("run")]
    [ResponseTimeout(SiloServices.LongCall)]
    Task<Parcel<object?>> RunAsync(Parcel<Step> step);

    /// <inheritdoc cref="SubspaceRoute.Captured"/>
    [Alias("captured")]
    [ResponseTimeout(SiloServices.LongCall)]
    Task<Parcel<Matrix>> CapturedAsync(Parcel<WaveRequest> request);

    /// <inheritdoc cref="SubspaceRoute.BoundMoves"/>
    [Alias("bound")]
    [ResponseTimeout(SiloServices.LongCall)]
    Task<Parcel<Matrix>> BoundMovesAsync(Parcel<BoundRequest> request);
}

[Reentrant]
[GrainType("cica.subject")]
internal sealed class SubjectGrain(Workspaces workspaces, Fleet fleet) : WorkspaceGrain(workspaces), ISubjectGrain
{
    public Task<Parcel<object?>> RunAsync(Parcel<Step> step) => Workspace.RunAsync(step);

    public async Task<Parcel<Matrix>> CapturedAsync(Parcel<WaveRequest> request)
    {
        var asked = Workspace.Open(request);
        var slice = Workspace.Data.Shape.Slices[
            int.Parse(this.GetPrimaryKeyString().Split('/')[1], CultureInfo.InvariantCulture)
        ];
        var source = SubspaceSource.Of(Workspace, asked.Problem, fleet);
        var wave = await source.FetchAsync(asked);
        return Workspace.Wrap(await Workspace.ComputeAsync(() => source.Route.Captured(slice, wave)));
    }

    public async Task<Parcel<Matrix>> BoundMovesAsync(Parcel<BoundRequest> request)
    {
        var (problem, clusters, subjects) = Workspace.Open(request);
        var source = SubspaceSource.Of(Workspace, problem, fleet);
        var subspaces = await Task.WhenAll(clusters.Select(source.FetchAsync));
        return Workspace.Wrap(
            await Workspace.ComputeAsync(() => source.Route.BoundMoves(subjects, subspaces, clusters[0].Components))
        );
    }
}
