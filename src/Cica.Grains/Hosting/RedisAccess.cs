using Cica.Contracts;
using StackExchange.Redis;

namespace Cica.Grains;

/// <summary>The connection to the Redis that holds membership, reminders and the queue.</summary>
internal static class RedisAccess
{
    /// <summary>Tries Redis once, so that a wrong address is a message and not a hang. Later connections outlast its restarts.</summary>
    public static async Task<ConfigurationOptions> CheckAsync(FleetSettings settings, string connection)
    {
        ConfigurationOptions options;
        try
        {
            options = ConfigurationOptions.Parse(connection);
        }
        catch (ArgumentException exception)
        {
            throw settings.Bad(
                "Redis",
                "is not a connection string. Write it like host:6379,password=secret",
                exception
            );
        }

        try
        {
            (options.AbortOnConnectFail, options.ConnectRetry) = (true, 1);
            await using var probe = await ConnectionMultiplexer.ConnectAsync(options.Clone()).ConfigureAwait(false);
            await probe.GetDatabase().PingAsync().ConfigureAwait(false);
        }
        catch (Exception exception) when (exception is RedisException or TimeoutException or ArgumentException)
        {
            throw new JobException(
                $"{settings.Path}: Redis at {string.Join(", ", options.EndPoints.Select(EndPointCollection.ToString))} does not answer, or refuses the password. "
                    + "Start it, or mend the Redis setting."
            );
        }

        (options.AbortOnConnectFail, options.ReconnectRetryPolicy) = (false, new LinearRetry(1000));
        return options;
    }
}
