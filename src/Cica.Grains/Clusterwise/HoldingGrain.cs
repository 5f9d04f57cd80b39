using System.Diagnostics;
using Cica.Methods.Clusterwise;
using Orleans.Concurrency;

namespace Cica.Grains;

/// <summary>All the subjects of a job that one silo holds, on the streaming route.</summary>
/// <remarks>Each subject's product is as large as the whole sum, so they are added up here before any crosses the network.</remarks>
[Alias("cica.share")]
internal interface IHoldingGrain : IGrainWithStringKey
{
    [Alias("multiply")]
    [ResponseTimeout(SiloServices.LongCall)]
    Task<Envelope<Matrix>> MultiplyAsync(Envelope<ProductRequest> request);
}

/// <summary>Serves all the clusters that are waiting in one pass over the samples.</summary>
[Reentrant, OnNamedSilo]
[GrainType("cica.share")]
internal sealed class HoldingGrain(Workspaces workspaces) : WorkspaceGrain(workspaces), IHoldingGrain
{
    private readonly List<(PartialProduct Request, TaskCompletionSource<Matrix> Answer)> _waiting = [];
    private Task _passes = Task.CompletedTask;
    private (int Count, TaskCompletionSource Arrived)? _expected;

    public async Task<Envelope<Matrix>> MultiplyAsync(Envelope<ProductRequest> request)
    {
        var (problem, product) = Workspace.Open(request);
        var answer = new TaskCompletionSource<Matrix>(TaskCreationOptions.RunContinuationsAsynchronously);
        _waiting.Add((product, answer));
        if (_waiting.Count >= _expected?.Count)
        {
            _expected.Value.Arrived.TrySetResult();
        }

        _passes = _passes.IsCompleted ? PassAsync(Workspace, problem) : _passes;
        return Workspace.Wrap(await answer.Task);
    }

    private async Task PassAsync(Workspace workspace, Problem problem)
    {
        while (_waiting.Count > 0)
        {
            var batch = _waiting.ToArray();
            _waiting.Clear();
            long began = Stopwatch.GetTimestamp();
            try
            {
                var products = await workspace.ComputeAsync(() =>
                    ((StreamingRoute)SubspaceRoute.Of(workspace.Data, problem)).Multiply([
                        .. batch.Select(waiting => waiting.Request),
                    ])
                );
                foreach (var (waiting, product) in batch.Zip(products))
                {
                    waiting.Answer.SetResult(product);
                }
            }
            catch (Exception exception)
            {
                Array.ForEach(batch, waiting => waiting.Answer.SetException(exception));
            }

            // Those just served will be back unless they have converged. A short wait for them saves a whole pass.
            _expected = (_waiting.Count + batch.Length, new TaskCompletionSource());
            await Task.WhenAny(_expected.Value.Arrived.Task, Task.Delay(Stopwatch.GetElapsedTime(began) / 8));
        }
    }
}
