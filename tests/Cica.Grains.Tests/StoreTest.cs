using Cica.Client;
using Cica.Contracts;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.States;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Cica.Grains.Tests;

/// <summary>A test with a store, and a small job whose steps are one for each of four scans.</summary>
public abstract class StoreTest : IDisposable
{
    protected static readonly StatesAnalysis Analysis = new([3]);

    private static readonly Lazy<Task<string>> Undisturbed = new(async () =>
    {
        await using var client = CicaClient.Embed(threads: 1);
        return Text(await client.RunAsync(Scans, Analysis));
    });

    protected static Study Scans { get; } = Study.FromMatrices([.. new StatesSimulation().Data().Take(4)]);

    protected static CancellationToken Token => TestContext.Current.CancellationToken;

    internal TempFolder Store { get; } = new();

    public void Dispose()
    {
        Store.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string Text(object result) => RecordJson.From(result).ToJsonString();

    protected static bool IsStep(IGrainCallContext call) => call.MethodName == nameof(IWorkerGrain.RunAsync);

    /// <summary>A hook that lets some steps through, and holds the others until <paramref name="open"/> or their silo stops.</summary>
    protected static Func<IIncomingGrainCallContext, Task> HoldSteps(int after = 0, Task open = null) =>
        async call =>
        {
            if (IsStep(call) && Interlocked.Decrement(ref after) < 0)
            {
                var lifetime = call.TargetContext.ActivationServices.GetRequiredService<IHostApplicationLifetime>();
                await (open ?? new TaskCompletionSource().Task).WaitAsync(lifetime.ApplicationStopping);
            }
        };

    protected static async Task<JobStatus> EndOfAsync(Job job) => await job.WatchAsync(Token).LastAsync(Token);

    protected static async Task UntilRunningAsync(Job job)
    {
        var status = await job.WatchAsync(Token).FirstAsync(now => now.State != JobState.Queued, Token);
        Assert.Equal(JobState.Running, status.State);
    }

    protected static async Task AssertRightAsync(Job job) =>
        await AssertRightAsync(await job.FetchAsync<StatesResult>(null, Token));

    protected static async Task AssertRightAsync(StatesResult result) =>
        Assert.Equal(await Undisturbed.Value, Text(result));

    protected static async Task UntilAsync(Func<bool> holds, string what) =>
        await Task.Factory.StartNew(
            () => Programs.Until(holds, what),
            Token,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    protected static string BlobOf(int scan) => Blobs.NameOf(sink => SampleFile.Write(Scans.Samples[scan], sink));

    internal Task<TestSilos> StartAsync(Func<IIncomingGrainCallContext, Task> beforeCall = null) =>
        TestSilos.StartAsync(Store.Root, beforeCall: beforeCall);

    protected string PathOf(Job job, string name) => Store[$"jobs/{job.Id}/{name}"];

    protected string[] PartsOf(Job job) =>
        Directory.Exists(PathOf(job, "checkpoint")) ? Directory.GetFiles(PathOf(job, "checkpoint"), "*.msgpack") : [];
}
