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
    Task<Envelope<object?>> RunAsync(Envelope<Step> step);

    /// <inheritdoc cref="SubspaceRoute.Captured"/>
    [Alias("captured")]
    [ResponseTimeout(SiloServices.LongCall)]
    Task<Envelope<Matrix>> CapturedAsync(Envelope<WaveRequest> request);

    /// <inheritdoc cref="SubspaceRoute.Worth"/>
    [Alias("worth")]
    [ResponseTimeout(SiloServices.LongCall)]
    Task<Envelope<WorthTable>> WorthAsync(Envelope<WaveRequest> request);
}

[Reentrant]
[GrainType("cica.subject")]
internal sealed class SubjectGrain(Workspaces workspaces, Fleet fleet) : WorkspaceGrain(workspaces), ISubjectGrain
{
    private Slice Slice =>
        Workspace.Data.Shape.Slices[int.Parse(this.GetPrimaryKeyString().Split('/')[1], CultureInfo.InvariantCulture)];

    public Task<Envelope<object?>> RunAsync(Envelope<Step> step) => Workspace.RunAsync(step);

    public Task<Envelope<Matrix>> CapturedAsync(Envelope<WaveRequest> request) =>
        AnswerAsync(request, (route, slice, wave) => route.Captured(slice, wave));

    public Task<Envelope<WorthTable>> WorthAsync(Envelope<WaveRequest> request) =>
        AnswerAsync(request, (route, slice, wave) => route.Worth(slice, wave.Subspaces));

    private async Task<Envelope<T>> AnswerAsync<T>(
        Envelope<WaveRequest> request,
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
