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

    /// <inheritdoc cref="SubspaceRoute.Worth"/>
    [Alias("worth")]
    [ResponseTimeout(SiloServices.LongCall)]
    Task<Parcel<WorthTable>> WorthAsync(Parcel<WaveRequest> request);
}

[Reentrant]
[GrainType("cica.subject")]
internal sealed class SubjectGrain(Workspaces workspaces, Fleet fleet) : WorkspaceGrain(workspaces), ISubjectGrain
{
    private Slice Slice =>
        Workspace.Data.Shape.Slices[int.Parse(this.GetPrimaryKeyString().Split('/')[1], CultureInfo.InvariantCulture)];

    public Task<Parcel<object?>> RunAsync(Parcel<Step> step) => Workspace.RunAsync(step);

    public Task<Parcel<Matrix>> CapturedAsync(Parcel<WaveRequest> request) =>
        AnswerAsync(request, (route, slice, wave) => route.Captured(slice, wave));

    public Task<Parcel<WorthTable>> WorthAsync(Parcel<WaveRequest> request) =>
        AnswerAsync(request, (route, slice, wave) => route.Worth(slice, wave.Subspaces));

    private async Task<Parcel<T>> AnswerAsync<T>(
        Parcel<WaveRequest> request,
        Func<SubspaceRoute, Slice, Wave, T> answer
    )
    {
        var asked = Workspace.Open(request);
        var slice = Slice;
        var source = SubspaceSource.Of(Workspace, asked.Problem, fleet);
        var wave = await source.FetchAsync(asked);
        return Workspace.Wrap(await Workspace.ComputeAsync(() => answer(source.Route, slice, wave)));
    }
}
