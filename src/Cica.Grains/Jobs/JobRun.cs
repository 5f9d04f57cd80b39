using Cica.Methods;
using Cica.Methods.Clusterwise;

namespace Cica.Grains;

/// <summary>What an analysis is given to run on: the silos, through a dispatcher, and the job's checkpoint.</summary>
internal sealed class JobRun(Workspace workspace, Dispatcher dispatcher, Checkpoint checkpoint) : IJob
{
    public StudyShape Study => workspace.Data.Shape;

    public Resources Resources => workspace.Spec.Resources;

    /// <summary>Replaced whole, so that the coordinator can read it from its own thread.</summary>
    public Progress? Latest { get; private set; }

    public IReadOnlyList<int[]> Shares =>
        [
            .. Study
                .Slices.Zip(dispatcher.Owners)
                .GroupBy(held => held.Second, held => held.First)
                .Select(slices => slices.SelectMany(slice => slice.Subjects).ToArray()),
        ];

    public Task<T[]> MapAsync<T>(string stage, IReadOnlyList<Step<T>> steps) =>
        EachAsync(steps.Count, stage, async index =>
        {
            string key = $"{stage}/{index}";
            if (!checkpoint.TryRecall(key, out T result))
            {
                result = await RunAsync(steps[index]);
                checkpoint.Remember(key, result);
            }

            return result;
        });

    public Task<T[]> RunAsync<T>(IReadOnlyList<Step<T>> steps, string? stage = null) =>
        EachAsync(steps.Count, stage, index => RunAsync(steps[index]));

    public IClusterSolver Solver(Problem problem) => new GrainSolver(workspace, dispatcher, problem);

    public void Report(string stage, double done, double total) =>
        Latest = new Progress(stage, total > 0 ? Math.Clamp(done / total, 0, 1) : 0);

    public T? Recall<T>(string key)
        where T : class => checkpoint.TryRecall(key, out T value) ? value : null;

    public void Remember<T>(string key, T value)
        where T : class => checkpoint.Remember(key, value);

    /// <summary>Waits for all, but fails with the first that fails: the rest are stopped when the job ends.</summary>
    private async Task<T[]> EachAsync<T>(int count, string? stage, Func<int, Task<T>> start)
    {
        Task<T>[] tasks = [.. Enumerable.Range(0, count).Select(start)];
        int done = 0;
        Show();
        await foreach (var task in Task.WhenEach(tasks))
        {
            await task;
            done++;
            Show();
        }

        return await Task.WhenAll(tasks);

        void Show()
        {
            if (stage is not null)
            {
                Report(stage, done, count);
            }
        }
    }

    private async Task<T> RunAsync<T>(Step<T> step)
    {
        var parcel = workspace.Wrap<Step>(step);
        var result = await (
            step.NearSubject is { } subject
                ? dispatcher.ToSubjectAsync(Study.SliceOf(subject), grain => grain.RunAsync(parcel))
                : dispatcher.ToWorkerAsync(worker => worker.RunAsync(workspace.Job, parcel))
        );
        return (T)workspace.Open(result, typeof(T))!;
    }

    internal sealed record Progress(string Stage, double Done);
}
