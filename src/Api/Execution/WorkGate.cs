using System.Threading.RateLimiting;
using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Settings;

namespace CoGNeRe.Api.Execution;

/// <summary>Too much work is waiting. The same request may well succeed a moment later.</summary>
internal sealed class OverloadException(string message) : Exception(message);

/// <summary>
/// Lets a few requests at a time do blocking work on their own pool thread, which costs no hand-over. The pool is given a
/// spare thread for each turn, so that HTTP stays responsive however long the work takes.
/// </summary>
internal class WorkGate : IDisposable
{
    private const int MostWaiting = 1000;

    private static readonly Lock PoolSize = new();

    private readonly ConcurrencyLimiter limiter;
    private readonly MemoryReturn memory;
    private readonly string crowd;
    private readonly int turns;

    public WorkGate(int turns, string crowd, MemoryReturn memory)
    {
        (this.turns, this.crowd, this.memory) = (turns, crowd, memory);
        limiter = new(new() { PermitLimit = turns, QueueLimit = MostWaiting });
        AddPoolThreads(turns);
    }

    /// <summary>Changes how many threads the pool starts without delay. It starts them only when they are needed.</summary>
    public static void AddPoolThreads(int count)
    {
        lock (PoolSize)
        {
            ThreadPool.GetMinThreads(out int workers, out int io);
            ThreadPool.SetMinThreads(workers + count, io);
        }
    }

    public async Task<T> RunAsync<T>(Func<T> work, CancellationToken aborted)
    {
        using var turn = await limiter.AcquireAsync(1, aborted);
        if (!turn.IsAcquired)
            throw new OverloadException($"{MostWaiting} {crowd}.");
        using (memory.BeginWork())
            return work();
    }

    public void Dispose()
    {
        limiter.Dispose();
        AddPoolThreads(-turns);
    }
}

/// <summary>Bounds the solver work that is done within a request: replanning and evaluation.</summary>
internal sealed class SolverGate(ServiceSettings settings, MemoryReturn memory)
    : WorkGate(Math.Max(2, settings.Workers), "requests are waiting for a solver", memory);
