namespace Cica.Methods;

/// <summary>Somewhere to run steps.</summary>
internal interface IStepRunner
{
    /// <summary>
    /// Runs <paramref name="steps"/> and keeps nothing: for the inner rounds of an iteration, and for results that are
    /// quicker to make again than to store.
    /// </summary>
    /// <param name="steps">The steps.</param>
    /// <param name="stage">The name under which to show their progress, if any.</param>
    Task<T[]> RunAsync<T>(IReadOnlyList<Step<T>> steps, string? stage = null);
}

/// <summary>Runs steps at once on the calling thread, so that an iteration written for the silos can be one step itself.</summary>
internal sealed class InlineRunner(StudyData study) : IStepRunner
{
    public Task<T[]> RunAsync<T>(IReadOnlyList<Step<T>> steps, string? stage = null) =>
        Task.FromResult(steps.Select(step => step.Run(study)).ToArray());
}
