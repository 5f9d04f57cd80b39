using Microsoft.Extensions.Hosting;

namespace Cica.Grains;

/// <summary>Leaves Ctrl-C and SIGTERM to the program that owns the process.</summary>
internal sealed class GuestLifetime : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
