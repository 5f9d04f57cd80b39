using Cica.Contracts;

namespace Cica.Grains;

/// <summary>Turns what our grains throw into exceptions that can reach another process.</summary>
internal sealed class SendableFaults : IIncomingGrainCallFilter
{
    public async Task Invoke(IIncomingGrainCallContext context)
    {
        try
        {
            await context.Invoke();
        }
        catch (Exception exception) when (exception is not JobException && IsOurs(context.Grain))
        {
            if (exception is OperationCanceledException { InnerException: null })
            {
                throw;
            }

            // The caller is to ask again. The cause is left out, since it may be of a type that cannot be sent.
            if (Retry.IsTransient(exception) || exception is ObjectDisposedException)
            {
                throw new TimeoutException(exception.Message);
            }

            throw JobException.From(exception);
        }
    }

    private static bool IsOurs(object? grain) => grain?.GetType().Assembly == typeof(SendableFaults).Assembly;
}
