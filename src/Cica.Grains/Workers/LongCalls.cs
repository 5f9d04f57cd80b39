using System.Collections.Concurrent;
using Cica.Contracts;
using Orleans.Serialization.Invocation;

namespace Cica.Grains;

/// <summary>
/// Finds calls that were lost. Orleans delivers at most once and tells of a loss only by a timeout, which for a call
/// that computes is days. So each silo lists the long calls that it is serving, and a caller whose call is on no
/// silo's list times out at once and can send it again.
/// </summary>
/// <param name="listServed">Asks all silos for their <see cref="Serving"/>.</param>
/// <param name="period">How often a waiting caller asks.</param>
internal sealed class LongCalls(Func<Task<Guid[]>> listServed, TimeSpan period)
    : IIncomingGrainCallFilter,
        IOutgoingGrainCallFilter
{
    public static readonly TimeSpan Period = TimeSpan.FromSeconds(3);

    private const string CallId = "cica.call";

    /// <summary>One miss may be a call or its answer still on the way.</summary>
    private const int MissesOfALostCall = 3;

    private readonly ConcurrentDictionary<Guid, bool> _serving = new();
    private readonly Lock _lock = new();
    private Task<HashSet<Guid>?>? _census;

    public Guid[] Serving => [.. _serving.Keys];

    public async Task Invoke(IIncomingGrainCallContext context)
    {
        if (IsLong(context.Request) && RequestContext.Get(CallId) is Guid id)
        {
            await ServeAsync(id, context.Invoke);
        }
        else
        {
            await context.Invoke();
        }
    }

    public async Task Invoke(IOutgoingGrainCallContext context)
    {
        if (IsLong(context.Request))
        {
            var id = Guid.NewGuid();
            RequestContext.Set(CallId, id);
            await WatchAsync(id, context.Invoke());
        }
        else
        {
            await context.Invoke();
        }
    }

    public async Task ServeAsync(Guid id, Func<Task> call)
    {
        _serving[id] = true;
        try
        {
            await call();
        }
        finally
        {
            _serving.TryRemove(id, out _);
        }
    }

    /// <exception cref="TimeoutException">No silo is serving the call.</exception>
    public async Task WatchAsync(Guid id, Task call)
    {
        int misses = 0;
        for (var census = NextCensus(); await Task.WhenAny(call, census) != call; census = NextCensus())
        {
            misses = await census is { } served ? (served.Contains(id) ? 0 : misses + 1) : misses;
            if (misses == MissesOfALostCall)
            {
                throw new TimeoutException("A call was lost between the silos.");
            }
        }

        await call;
    }

    /// <summary>The calls of a host's own grains are left alone.</summary>
    private static bool IsLong(IInvokable request) =>
        request.GetDefaultResponseTimeout() > TimeSpan.FromHours(1)
        && request.GetInterfaceType().Assembly == typeof(LongCalls).Assembly;

    /// <summary>All waiting callers share one round of questions.</summary>
    private Task<HashSet<Guid>?> NextCensus()
    {
        lock (_lock)
        {
            return _census = _census is { IsCompleted: false } ? _census : Task.Run(CountAsync);
        }
    }

    /// <returns>Null if a silo did not answer, since it may have the call.</returns>
    private async Task<HashSet<Guid>?> CountAsync()
    {
        await Task.Delay(period);
        try
        {
            return [.. await listServed()];
        }
        catch (Exception exception) when (Retry.IsTransient(exception))
        {
            return null;
        }
    }
}
