namespace Cica.Contracts;

/// <summary>Repeats a call that failed only because a silo went away.</summary>
internal static class Retry
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(2);

    /// <summary>A cancellation that the caller did not ask for comes from a silo that is stopping.</summary>
    public static bool IsTransient(Exception exception) =>
        exception is OrleansException or TimeoutException or OperationCanceledException;

    /// <param name="call">Must be safe to repeat.</param>
    /// <param name="patience">For how long after the first failure to go on trying.</param>
    /// <param name="cancellation">Ends the waiting, also for a call that is under way.</param>
    public static async Task<T> RunAsync<T>(Func<Task<T>> call, TimeSpan patience, CancellationToken cancellation)
    {
        var deadline = DateTime.MaxValue;
        for (var pause = FirstPause; ; pause = 2 * pause < LongestPause ? 2 * pause : LongestPause)
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                return await call().WaitAsync(cancellation);
            }
            catch (Exception exception)
                when (IsTransient(exception) && !cancellation.IsCancellationRequested && DateTime.UtcNow < deadline)
            {
                deadline = deadline == DateTime.MaxValue ? DateTime.UtcNow + patience : deadline;
            }

            await Task.Delay(pause, cancellation);
        }
    }

    /// <inheritdoc cref="RunAsync{T}"/>
    public static Task RunAsync(Func<Task> call, TimeSpan patience, CancellationToken cancellation) =>
        RunAsync(
            async () =>
            {
                await call();
                return true;
            },
            patience,
            cancellation
        );
}
