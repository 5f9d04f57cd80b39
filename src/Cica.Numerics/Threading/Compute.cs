using System.Runtime.ExceptionServices;

namespace Cica.Numerics;

/// <summary>
/// The threads and the cancellation of the <see cref="ComputePool"/> work that the caller is part of, so that the
/// mathematics need not pass them around. Outside a pool, loops are serial and nothing is ever cancelled.
/// </summary>
internal static class Compute
{
    [ThreadStatic]
    private static ComputePool? t_pool;

    [ThreadStatic]
    private static CancellationToken t_cancellation;

    /// <summary>The calling thread and those of its pool that are idle just now.</summary>
    public static int AvailableThreads => t_pool is { } pool ? 1 + Math.Max(0, pool.Threads - pool.Pending) : 1;

    /// <summary>Every product calls this; a long loop without one should too.</summary>
    public static void ThrowIfCancelled() => t_cancellation.ThrowIfCancellationRequested();

    /// <summary>Calls <paramref name="body"/> for 0 to count - 1, in any order, with the pool's idle threads.</summary>
    public static void For(int count, Action<int> body)
    {
        var loop = new Loop(count, body);
        for (int helpers = Math.Min(count, AvailableThreads) - 1; helpers > 0; helpers--)
        {
            t_pool!.Post(loop.Work, t_cancellation);
        }

        loop.Work();
        loop.Wait();
    }

    /// <summary><see cref="For"/>, keeping each result at its index.</summary>
    public static T[] Map<T>(int count, Func<int, T> body)
    {
        var results = new T[count];
        For(count, i => results[i] = body(i));
        return results;
    }

    internal static void Within(ComputePool pool, Action work, CancellationToken cancellation)
    {
        (t_pool, t_cancellation) = (pool, cancellation);
        work();
        t_cancellation = default;
    }

    /// <summary>Waits for indices, not for helpers, so a helper that never gets a thread holds nobody up.</summary>
    private sealed class Loop(int count, Action<int> body)
    {
        private readonly object _gate = new();
        private int _taken;
        private int _finished;
        private ExceptionDispatchInfo? _failure;

        public void Work()
        {
            for (int index; (index = Interlocked.Increment(ref _taken) - 1) < count;)
            {
                try
                {
                    if (_failure is null)
                    {
                        ThrowIfCancelled();
                        body(index);
                    }
                }
                catch (Exception exception)
                {
                    Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(exception), null);
                }

                if (Interlocked.Increment(ref _finished) == count)
                {
                    lock (_gate)
                    {
                        Monitor.Pulse(_gate);
                    }
                }
            }
        }

        public void Wait()
        {
            lock (_gate)
            {
                while (Volatile.Read(ref _finished) < count)
                {
                    Monitor.Wait(_gate);
                }
            }

            _failure?.Throw();
        }
    }
}
