using StackExchange.Redis;

namespace Cica.Grains;

/// <summary>
/// Notices when Redis has lost its data. A silo is then in no membership table, where no client can find it and from
/// which Orleans does not bring it back. The sign is a random value, which the first silo to find none leaves there.
/// </summary>
internal sealed class RedisWatch(ConnectionMultiplexer connection, string key, string epoch) : IAsyncDisposable
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    /// <returns>Null if the cluster has no Redis.</returns>
    public static async Task<RedisWatch?> StartAsync(FleetSettings settings)
    {
        if (settings.Redis is not { } text)
        {
            return null;
        }

        var connection = await ConnectionMultiplexer.ConnectAsync(await RedisAccess.CheckAsync(settings, text));
        string key = $"{settings.ClusterId}/epoch";
        await connection.GetDatabase().StringSetAsync(key, Guid.NewGuid().ToString("N"), when: When.NotExists);
        string? epoch = await connection.GetDatabase().StringGetAsync(key);
        return new RedisWatch(connection, key, epoch ?? "");
    }

    /// <summary>Completes when the data are lost. A Redis that is only down has lost nothing yet.</summary>
    public async Task UntilLostAsync(CancellationToken cancellation)
    {
        while (true)
        {
            await Task.Delay(Period, cancellation);
            try
            {
                if (await connection.GetDatabase().StringGetAsync(key).WaitAsync(cancellation) != epoch)
                {
                    return;
                }
            }
            catch (Exception exception) when (exception is RedisException or TimeoutException)
            {
                // Orleans logs the outage.
            }
        }
    }

    public ValueTask DisposeAsync() => connection.DisposeAsync();
}
