using Cica.Formats;
using Cica.Methods;

namespace Cica.Reports;

/// <summary>Saves what was fetched from a cluster.</summary>
public static class OutcomeExtensions
{
    /// <summary>Writes a job's result with its maps, tables and report. The folder appears whole or not at all.</summary>
    /// <exception cref="InputException">The folder is taken, or holds files of the study.</exception>
    public static Task<SavedResult> SaveAsync(
        this Outcome outcome,
        Destination destination,
        SaveOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(outcome);
        ArgumentNullException.ThrowIfNull(destination);
        return outcome.Accept(new Saving(destination, options ?? new SaveOptions(), cancellation));
    }

    private sealed class Saving(Destination destination, SaveOptions options, CancellationToken cancellation)
        : IOutcomeVisitor<Task<SavedResult>>
    {
        public Task<SavedResult> Visit<TResult>(StudyDescription study, Analysis<TResult> analysis, TResult result)
            where TResult : class =>
            SavedResult.WriteAsync(destination, study, analysis, result, options, cancellation);
    }
}
